/* Puts each word of its input in brackets, but for the keyword. */
%%
if      printf("IF");
[a-z]+  printf("[%s]", yytext);
