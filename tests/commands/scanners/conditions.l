%top{
/* Start conditions, their scopes and stack, and <<EOF>>. */
#define TOP_IS_FIRST { 1 }
}
%option stack yylineno noyywrap nodefault case-insensitive
%s LOUD
%x COMMENT STRING
%X TAG
%{
static int depth[] = TOP_IS_FIRST, column;
#define YY_USER_INIT puts("init")
#define YY_USER_ACTION column += yyleng;
#define YY_DECL static int scan(const char *label)
#define yyterminate() return -1
%}
%%
<*>"!"              printf("[%s %d line %d byte %d]", label, YY_START, yylineno, column);
loud                BEGIN LOUD;
<LOUD>quiet         BEGIN(INITIAL);
<LOUD>[a-z]+        printf("LOUD(%s)", yytext);
<INITIAL,LOUD,COMMENT>"/*" { yy_push_state(COMMENT); ++*depth; }
<COMMENT>{
    "*/"            { printf("(back to %d)", yy_top_state()); yy_pop_state(); }
    <STRING>{
        "?"+        printf("query");
    }
    /* Newlines are counted here too. */
    [^*/!?]+|.      ;
}
\"                  BEGIN STRING;
<STRING>{
^" "+               printf("(indent %d)", yyleng);
\"                  BEGIN 0; return 1;
.|\n                ECHO;
<<EOF>>             { printf("open string at line %d\n", yylineno); BEGIN TAG; return 2; }
}
<TAG>.|\n           |
.|\n                ECHO;
<<EOF>>             { printf("end in %d after %d\n", YYSTATE, *depth); yyterminate(); }
%%
int main(void)
{
    int token;
    while ((token = scan("at")) > 0)
        printf("{%d}", token);
    return 0;
}
