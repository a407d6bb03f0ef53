/* The first lex: a count repeats a sequence, and a definition has no parentheses around it. */
%option lex-compat main
%Start ONE
EITHER a|b
%%
xy{2}       printf("[%s]", yytext);
1{EITHER}2  printf("(%s)", yytext);
\"[^"]*     {
                if (yytext[yyleng - 1] == '\\') {
                    yymore();
                } else {
                    input();
                    printf("{%s on %d}", yytext, yylineno);
                }
            }
\n          ECHO;
