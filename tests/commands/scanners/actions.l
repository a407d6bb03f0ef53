/* What actions can do to the input. The buffer is small, so that every token crosses its end. */
%top{
#define YY_BUF_SIZE 64
#define YY_READ_BUF_SIZE 3
}
%option yylineno
%x AGAIN
%%
mega-           yymore();
kludge          printf("[%s %d]", yytext, yyleng);
over\n?shoot    { yyless(4); printf("[%s %d]", yytext, yylineno); }
again           { BEGIN AGAIN; yyless(0); }
<AGAIN>[a-z]    { printf("(%s)", yytext); BEGIN INITIAL; }
more-less-      { yyless(5); yymore(); }
less-[a-z]+     { yyless(7); printf("[%s]", yytext); }
"swap "..       { char one = yytext[5], other = yytext[6]; unput(one); unput('\n'); unput(other); }
"/*"            {
                    int byte, last = 0;
                    while ((byte = input()) > 0 && !(last == '*' && byte == '/'))
                        last = byte;
                    if (byte > 0)
                        printf("[%s to line %d]", yytext, yylineno);
                }
peek            { int byte = input(); printf("[%c]", byte); unput(byte); }
bol             yy_set_bol(1);
^x              printf("[x first %d]", YY_AT_BOL());
L+              printf("[%d long]", yyleng);
\n              ECHO;
