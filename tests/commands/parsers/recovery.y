/* The macros of error recovery, when tokens are read, and what destructors are given. */
%{
#include <stdio.h>
#define YYSTYPE long
#define YYINITDEPTH 4
#define YYMAXDEPTH 12
static const char *input;
static int yylex(void);
static void yyerror(const char *message);
%}
%nonassoc '<'
%expect 2
%destructor { printf("~%c", (int) $$); } <>
%destructor { printf("~list"); } list
%%
list : %empty { $$ = 0; } | list item ;
item : 'a' { printf("[a %s %d]", yychar == YYEMPTY ? "unread" : "read", YYRECOVERING()); }
     | 'b' | 'b' 'b' { printf("[bb]"); }
     | 'e' 'e' { YYERROR; }
     | 'y' { YYACCEPT; }
     | 'n' { YYABORT; }
     | 'm' { YYNOMEM; }
     | 'u' { YYBACKUP('a', 'A'); }
     | 'c' { yyclearin; } | 'c' 'c'
     | '(' list ')'
     | '=' comparison '.'
     | error ';' { printf("[error %d]", YYRECOVERING()); }
     | error '!' { yyerrok; printf("[ok %d]", YYRECOVERING()); }
     ;
comparison : comparison '<' comparison | '1' ;
%%
static int yylex(void)
{
    printf("%.1s", input);
    yylval = *input ? *input : '$';
    if (*input == 'X' || *input == 'U')
        return *input++ == 'X' ? YYerror : 100000;
    return *input ? *input++ : YYEOF;
}

static void yyerror(const char *message) { printf("<%s at %d>", message, yychar); }

int main(void)
{
    static const char *const inputs[] = {
        "", "abbba", "??;a?;aaa?;", "?!?!", "ee;a", "(aya", "(an", "(m", "u", "cna", "a?", "((a?;))", "=1<1.",
        "=1<1<1.;", "aXa;", "U;", "((((a))))", "(((((((a)))))))"
    };
    unsigned index;
    for (index = 0; index < sizeof inputs / sizeof *inputs; index++) {
        int result;
        input = inputs[index];
        yynerrs = 0;
        result = yyparse();
        printf(" = %d, %d errors\n", result, yynerrs);
    }
    return 0;
}
