/* The yyerror of -ly. */
#include <stdio.h>

int yyerror(const char *message)
{
    fprintf(stderr, "%s\n", message);
    return 0;
}
