/* The older spellings, a location that is one number, and the tables that grammars look into. */
%{
#include <stdio.h>
#define YYLTYPE int
#define YYLLOC_DEFAULT(current, right, count) ((current) = (count) ? (right)[1] : -1)
%}
%pure_parser
%name-prefix="old_"
%error-verbose
%token-table
%locations
%parse-param {const char **text}
%lex-param {const char **text}
%union value { int letter; }
%union { long unused; }
%{
static int old_lex(union value *value, int *place, const char **text);
static void old_error(int *place, const char **text, const char *message) { printf("%d %s: %s\n", *place, *text, message); }
%}
%term <letter> state "a word" div "it's" free_ 1000
%binary '?'
%%
list : { printf("empty at %d\n", @$); } | list item { printf("item at %d\n", @2); } ;
%type <letter> item;
item : state div | '\t' free_ { $$ = $2; } ;
%%
static int old_lex(union value *value, int *place, const char **text)
{
    value->letter = *place = **text;
    return !**text ? 0 : *(*text)++ == 's' ? state : *place == 'd' ? div : *place == 'f' ? 1000 : *place;
}

int main(void)
{
    const char *first = "sd\tfss", *second = "sdd";
    int index;
    for (index = 0; yytname[index]; index++)
        printf("%s%s", yytname[index], index + 1 == YYNTOKENS ? "\n" : " ");
    printf("\n%s %d\n", yytname[YYTRANSLATE(1000)], YYMAXUTOK);
    return old_parse(&first) + old_parse(&second) != 2;
}
