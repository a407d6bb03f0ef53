/* REJECT, with yytext as an array. */
%array
%{
static int pairs;
%}
%%
a           |
ab          |
abc         |
abcd        { ECHO; REJECT; }
she         { printf("[she]"); REJECT; }
he          { printf("[he]"); REJECT }
[s-z][s-z]  { pairs++; REJECT; }
1+/2+3      { printf("[%s]", yytext); REJECT; }
"<"[a-z]*   { yytext[0] = '('; printf("%s:%d)", yytext, sizeof yytext > 100); }
\n          printf(" %d\n", pairs);
.           ;
