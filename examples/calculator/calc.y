/* A calculator with 26 variables, which prints the value of each line of its input.

       lathe-yacc -d calc.y && lathe-lex calc.l && lathe-cc y.tab.c lex.yy.c -lm -o calc
       echo 'x = 2 ^ 10 - 24' | ./calc
*/
%{
#include <math.h>
#include <stdio.h>

int yylex(void);
void yyerror(const char *message);

static double variables[26];
%}

%define parse.error detailed
%union {
    double number;
    int letter;
}
%token <number> NUMBER "number"
%token <letter> VARIABLE "variable"
%type <number> expression

%right '='
%left '+' '-'
%left '*' '/'
%precedence NEGATION
%right '^'

%%

lines
    : %empty
    | lines '\n'
    | lines expression '\n'         { printf("%.15g\n", $2); }
    | lines error '\n'              { yyerrok; }
    ;

expression
    : NUMBER
    | VARIABLE                      { $$ = variables[$1]; }
    | VARIABLE '=' expression       { $$ = variables[$1] = $3; }
    | expression '+' expression     { $$ = $1 + $3; }
    | expression '-' expression     { $$ = $1 - $3; }
    | expression '*' expression     { $$ = $1 * $3; }
    | expression '/' expression     { $$ = $1 / $3; }
    | expression '^' expression     { $$ = pow($1, $3); }
    | '-' expression %prec NEGATION { $$ = -$2; }
    | '(' expression ')'            { $$ = $2; }
    ;

%%

void yyerror(const char *message)
{
    fprintf(stderr, "%s\n", message);
}

int main(void)
{
    return yyparse() != 0 || yynerrs > 0;
}
