/* The main of -ly, which parses the input in the user's locale. */
#include <locale.h>

int yyparse(void);

int main(void)
{
    setlocale(LC_ALL, "");
    return yyparse();
}
