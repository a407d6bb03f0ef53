// warning: 28:9: assigning 'double *' to 'int *' changes the type pointed to
// warning: 29:9: assigning 'const int *' to 'int *' drops a qualifier of the type pointed to
// warning: 30:9: assigning 'unsigned int *' to 'int *' changes the sign of the type pointed to
// warning: 31:9: assigning 'int' to 'int *' makes a pointer from an integer
// warning: 32:9: assigning 'int *' to 'int' makes an integer from a pointer
// warning: 33:9: casting 'int *' to 'int', which has another size
// warning: 34:9: casting 'int' to 'int *', which has another size
// warning: 35:11: comparing the different types 'int *' and 'double *'
// warning: 36:11: comparing a pointer with an integer
// warning: 37:11: one choice of '?:' is a pointer and the other an integer
// warning: 38:11: the choices of '?:' point to different types
// warning: 39:11: division by zero
// warning: 40:11: a shift by 32 is too far for 'int'
// warning: 41:11: the count of this shift is negative
// warning: 42:20: the result of this operation does not fit in 'int'
// warning: 43:12: this constant does not fit in 'int'
// warning: 44:13: the constant '1e999' is too large for its type
// warning: 45:9: unknown escape sequence '\q'
// warning: 46:9: an escape sequence is too large for a character
// warning: 47:9: this character constant has more than one character
// warning: 48:9: this character constant is too long for its type
// warning: 49:22: an argument of type 'char' is passed as 'int'
// flags: -Wpointer-sign

#include <stdarg.h>

void doubtful(int n, int *p, const int *fixed, unsigned *positive, double *real, va_list list) {
    p = real;
    p = fixed;
    p = positive;
    p = n;
    n = p;
    n = (int)p;
    p = (int *)n;
    n = p == real;
    n = p == 1;
    p = n ? p : n;
    p = n ? p : real;
    n = n / 0;
    n = n << 32;
    n = n >> -1;
    n = 0x7fffffff + 1;
    n = 1L << 40;
    *real = 1e999;
    n = '\q';
    n = '\x100';
    n = 'ab';
    n = L'ab';
    n = va_arg(list, char);
}

// None of these is evaluated, or loses a bit.
unsigned char mask = ~0;
int portable = sizeof(int) == 8 ? 1 << 40 : 0 && 1 / 0;
int main(void) { return sizeof(1 / 0) - _Generic(0, int: 4, long: 1 << 32); }
