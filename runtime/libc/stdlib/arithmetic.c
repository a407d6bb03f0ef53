/* Absolute values, and quotients with their remainders. */
#include <inttypes.h>
#include <stdlib.h>

int abs(int value) { return value < 0 ? -(unsigned)value : (unsigned)value; }
long labs(long value) { return value < 0 ? -(unsigned long)value : (unsigned long)value; }
long long llabs(long long value) { return labs(value); }
intmax_t imaxabs(intmax_t value) { return labs(value); }

div_t div(int a, int b) { return (div_t){a / b, a % b}; }
ldiv_t ldiv(long a, long b) { return (ldiv_t){a / b, a % b}; }
lldiv_t lldiv(long long a, long long b) { return (lldiv_t){a / b, a % b}; }
imaxdiv_t imaxdiv(intmax_t a, intmax_t b) { return (imaxdiv_t){a / b, a % b}; }
