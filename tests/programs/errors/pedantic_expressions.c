// error: 12:11: ISO C does not allow '?:' without its middle operand
// error: 13:9: ISO C does not allow a binary constant before C23
// error: 14:9: ISO C does not allow an imaginary constant
// error: 15:9: ISO C does not allow '_Generic' before C11
// error: 15:18: ISO C does not allow a type as the first operand of '_Generic'
// error: 16:9: ISO C does not allow measuring 'void' or a function
// error: 17:11: ISO C does not allow arithmetic on a pointer to 'void' or to a function
// error: 18:15: ISO C does not allow the address of a label
// flags: -std=c99 -pedantic-errors

void extensions(int n, void *p) {
    n = n ?: 1;
    n = 0b1 + __extension__ 0b1;
    n = 1i;
    n = _Generic(int, default: 1);
    n = sizeof(void);
    p = p + 1;
    here: p = &&here;
}
