/* A grammar that is LR(1) but not LALR, with its own types and its own messages. */
%define lr.type canonical-lr
%define api.value.type {struct pair}
%define api.location.type {struct pair}
%define parse.error custom
%define api.token.raw
%locations
%expect 0
%code requires {
#include <stdio.h>
struct pair { int first, second; };
#define YYLLOC_DEFAULT(current, right, count) ((current) = YYRHSLOC(right, count))
}
%code {
static const char *input;
static int yylex(void) { yylval.first = yylloc.first = *input; return *input ? *input++ - 'a' + A : 0; }
static void yyerror(const char *message) { puts(message); }
}
%token <first> A B C D E
%%
s : A x D | B y D | A y E | B x E ;
x : C { printf("x %c\n", $1); } ;
y : C { printf("y %c\n", $<first>0); } ;
%%
static int yyreport_syntax_error(const yypcontext_t *context)
{
    yysymbol_kind_t expected[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, expected, YYNTOKENS), index;
    printf("%s at %c:", yysymbol_name(yypcontext_token(context)), yypcontext_location(context)->first);
    for (index = 0; index < count; index++)
        printf(" %s%s", yysymbol_name(expected[index]), expected[index] == YYSYMBOL_E ? "!" : "");
    printf("\n");
    return 0;
}

int main(void)
{
    static const char *const inputs[] = {"acd", "ace", "bcd", "bce", "acc", "acdd"};
    unsigned index;
    for (index = 0; index < sizeof inputs / sizeof *inputs; index++) {
        input = inputs[index];
        printf("%d\n", yyparse());
    }
    return 0;
}
