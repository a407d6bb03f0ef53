// Variadic macros: C17's, GNU C's named and comma forms, and __VA_OPT__.
#include "support/expands.h"

#define all(...) <__VA_ARGS__>
#define named(first, rest...) rest first
#define gnu_comma(format, ...) f(format, ## __VA_ARGS__)
#define optional(first, ...) f(first __VA_OPT__(, __VA_ARGS__))
#define fourth(a, b, c, d, ...) d
#define count(...) fourth(__VA_ARGS__, 3, 2, 1, 0)
#define empty

int main(void) {
    EXPANDS("<> <a, (b, c), d>", all() all(a, (b, c), d));
    EXPANDS("2, 3 1", named(1, 2, 3));
    EXPANDS("f(a) f(a, b, c) f(a,)", gnu_comma(a) gnu_comma(a, b, c) gnu_comma(a, ));
    EXPANDS("f(a) f(a, b) f(a)", optional(a) optional(a, b) optional(a, empty));
    CHECK(count(x) == 1 && count(x, y) == 2 && count(, , ) == 3);
}
