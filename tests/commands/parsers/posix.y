/* Precedence, a union, token numbers, actions within rules, and values below a rule. */
%{
#include <stdio.h>
static int yylex(void);
static void yyerror(const char *message) { printf("%s\n", message); }
%}
%union { int number; const char *text; }
%{
static YYSTYPE last; /* The type is known after the union. */
%}
%token <number> DIGIT
%token FIXED 300 NEXT, dotted.name
%type <number> e
%type <text> kind
%nonassoc '<'
%left '+' '-'
%left '*'
%right '^'
%precedence NEGATION
%start lines
%%
e : e '<' e { $$ = $1 < $3; }
  | e '+' e { $$ = $1 + $3; }
  | e '-' e { $$ = $1 - $3; }
  | e '*' e { $$ = $1 * $3; }
  | e '^' e { for ($$ = 1; $3 > 0; $3--) $$ *= $1; }
  | '-' e %prec NEGATION { $$ = -$2; }
  | '(' { $<number>$ = 100; } e { $<number>$ = $<number>2 + $3; } '\x29' { $$ = $<number>4 - 100; }
  | DIGIT
lines : | lines line '\n' ;;
line : e { last.number = $1; printf("%d \"$1 }\" %c\n", last.number, '}'); /* $9 } */ }
     | DIGIT kind names
     | error { yyerrok; } ;
     | FIXED { printf("%d %d\n", FIXED, NEXT); }
kind : 'i' { $$ = "int"; } | '\\' { $$ = "backslash"; }
names : DIGIT { printf("%d %s %d\n", $<number>-1, $<text>0, $1); }
      | names '\'' DIGIT { printf("%d %s %d\n", $<number>-1, $<text>0, $3); }
%%
static int yylex(void)
{
    static const char *input = "1+2*3\n9-3-2\n2^3^2\n-2^2\n(1+2)*3\n1<2\n7i1'2\n8\\3\n#\n1+\n";
    if (*input >= '0' && *input <= '9') {
        yylval.number = *input++ - '0';
        return DIGIT;
    }
    if (*input == '#')
        return input++, 300;
    return *input ? *input++ : -1;
}

int main(void)
{
    int result = yyparse();
    printf("result %d, %d errors\n", result, yynerrs);
    return 0;
}
