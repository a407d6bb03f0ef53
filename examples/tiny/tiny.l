/* The tokens of Tiny. */
%option noyywrap noinput nounput yylineno
%{
#include <stdlib.h>
#include <string.h>
#include "y.tab.h"
%}

%%

"if"                    return IF;
"else"                  return ELSE;
"while"                 return WHILE;
"print"                 return PRINT;
"=="                    return EQUAL;
"!="                    return UNEQUAL;
"<="                    return AT_MOST;
">="                    return AT_LEAST;
[0-9]+                  { yylval.number = strtol(yytext, NULL, 10); return NUMBER; }
[A-Za-z_][A-Za-z0-9_]*  { yylval.name = strdup(yytext); return NAME; }
[ \t\r\n]+|#.*          ;
.                       return (unsigned char) yytext[0];
