/* A reentrant parser with prefixes, parameters, locations, aliases, named references and detailed messages. */
%require "3.2"
%code top {
#include <stdio.h>
}
%define api.pure full
%define api.prefix {sum_}
%define api.token.prefix {T_}
%define api.value.type union
%define parse.error detailed
%define parse.trace
%locations
%param {struct reader *reader}
%parse-param {double *total} {int depth}
%code requires { struct reader { const char *text; int column; }; }
%code provides { int sum_lex(SUM_STYPE *value, SUM_LTYPE *place, struct reader *reader); }
%code {
static void sum_error(YYLTYPE *place, struct reader *reader, double *total, int depth, const char *message)
{
    printf("%d-%d: %s (before \"%s\", %g, %d)\n", place->first_column, place->last_column, message, reader->text,
           *total, depth);
}
}
%initial-action { @$.first_column = @$.last_column = depth; }
%left "+"
%token <int> DIGIT "digit"
%token PLUS "+" QUOTE "\"" END 0 "end of sum"
%nterm <double> sum a.term
%printer { fprintf(yyo, "%g", $$); } <double>
%destructor { printf("dropped %g at %d, depth %d\n", $$, @$.first_column, depth); } <double>
%destructor { printf("dropped digit %d\n", $$); } <*>
%expect 0
%%
input : nothing sum { *total = $sum; printf("%d, then %d-%d\n", @1.last_column, @sum.first_column, @sum.last_column); } ;
nothing : %empty ;
sum[result] : sum[left] "+" sum[right] { $result = $left + $right; } | a.term { $$ = $[a.term] / 2; } ;
a.term : "digit"[DIGIT] <int>{ $$ = $DIGIT * 2; }[twice] nothing { $$ = $twice; }
       | '(' error ')' { $$ = 0; printf("skipped %d-%d\n", @2.first_column, @2.last_column); }
       | QUOTE {
             struct reader inner = {"4+4", 0};
             sum_parse(&inner, &$$, depth + 1);
         }
       ;
%%
int sum_lex(SUM_STYPE *value, SUM_LTYPE *place, struct reader *reader)
{
    int next = *reader->text;
    reader->text += next != 0;
    place->first_column = place->last_column = ++reader->column;
    value->T_DIGIT = next - '0';
    return next == '+' ? T_PLUS : next == '"' ? T_QUOTE : next >= '0' && next <= '9' ? T_DIGIT : next ? next : T_END;
}

int main(void)
{
    static const char *const inputs[] = {"1+2+3", "1+\"+1", "1+", "1+?", "1+(234)+5", "12"};
    unsigned index;
    sum_debug = 0;
    for (index = 0; index < sizeof inputs / sizeof *inputs; index++) {
        struct reader reader = {0, 0};
        double total = 0;
        int result;
        reader.text = inputs[index];
        result = sum_parse(&reader, &total, 0);
        printf("%s: %d, %g\n", inputs[index], result, total);
    }
    return 0;
}
