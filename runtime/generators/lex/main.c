/* The main of -ll, which scans all the input. */
int yylex(void);

int main(void)
{
    while (yylex() != 0)
        continue;
    return 0;
}
