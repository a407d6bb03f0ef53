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
