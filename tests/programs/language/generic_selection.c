// C17 6.5.1.1: the controlling expression is converted as a value is, and the choice is left as it is.
#include "support/check.h"

#define KIND(value) _Generic(value, char: 1, signed char: 2, long: 3, long long: 4, char *: 5, const char *: 6, \
                             int (*)(void): 7, struct tag: 8, default: 0)

struct tag { const char member; };

int main(void) {
    const struct tag record = {0};
    _Atomic long atomic = 0;
    CHECK(KIND(record.member) == 1 && KIND((signed char)0) == 2 && KIND(atomic) == 3 && KIND(0LL) == 4);
    CHECK(KIND("text") == 5 && KIND(&record.member) == 6 && KIND(main) == 7 && KIND(record) == 8 && KIND('a') == 0);
    int chosen = 0, other = 0;
    _Generic(1.0, double: chosen, default: other) = 3;
    CHECK(chosen == 3 && other == 0 && sizeof _Generic(0, int: "four") == 5);
}
