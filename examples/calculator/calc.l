/* The calculator's tokens. An operator stands for itself. */
%option noyywrap noinput nounput
%{
#include <stdlib.h>
#include "y.tab.h"
%}

DIGITS      [0-9]+
EXPONENT    [eE][+-]?{DIGITS}

%%

({DIGITS}\.?|{DIGITS}?\.{DIGITS}){EXPONENT}?    { yylval.number = strtod(yytext, NULL); return NUMBER; }
[a-z]                                           { yylval.letter = yytext[0] - 'a'; return VARIABLE; }
[ \t\r]+                                        ;
.|\n                                            return (unsigned char) yytext[0];
