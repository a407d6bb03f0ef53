// C17 7.16 and ABI 3.5.7: arguments of every class, from registers and then from the stack.
#include "support/check.h"
#include <stdarg.h>

struct mixed { double real; int whole; };
struct floats { float a, b, c; };
struct large { long a, b, c; };

static long double sum_list(const char *kinds, va_list list) {
    long double total = 0;
    for (; *kinds; kinds++) {
        total *= 2;
        switch (*kinds) {
        case 'i': total += va_arg(list, int); break;
        case 'd': total += va_arg(list, double); break;
        case 'L': total += va_arg(list, long double); break;
        case 'p': total += *va_arg(list, char *); break;
        case 'w': total += (long)(va_arg(list, __int128) >> 64); break;
        case 'm': { struct mixed m = va_arg(list, struct mixed); total += m.real - m.whole; break; }
        case 'f': total += va_arg(list, struct floats).c; break;
        case 'l': total += va_arg(list, struct large).c; break;
        }
    }
    return total;
}

static long double sum(const char *kinds, ...) {
    va_list list, copy;
    va_start(list, kinds);
    va_copy(copy, list);
    long double total = sum_list(kinds, list);
    CHECK(total == sum_list(kinds, copy));
    va_end(copy);
    va_end(list);
    return total;
}

int main(void) {
    struct mixed m = {3, 2};
    struct floats f = {0, 0, 1};
    CHECK(sum("") == 0 && sum("iid", (char)1, (short)-1, 0.5f) == 2.5);
    CHECK(sum("iiiiiiii", 1, 0, 1, 0, 1, 0, 1, 1) == 0xab);
    CHECK(sum("dddddddddd", 1., 0., 0., 0., 0., 0., 0., 1., 0., 1.) == 0x205);
    CHECK(sum("LlLp", 1.L, (struct large){0, 0, 1}, 0.L, "\1") == 13);
    CHECK(sum("mmmmmmd", m, m, m, m, m, m, 0.) == 126 && sum("dffffd", 0., f, f, f, f, 1.) == 31);
    CHECK(sum("iiiiwi", 0, 0, 0, 0, (__int128)1 << 64, 1) == 3);
}
