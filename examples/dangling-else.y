/* An `else` after two `if`s could belong to either. */
%token IF CONDITION ELSE OTHER
%%
statement
    : OTHER
    | IF CONDITION statement
    | IF CONDITION statement ELSE statement
    ;
