/* The yywrap of -ll: no file follows the first. */
int yywrap(void)
{
    return 1;
}
