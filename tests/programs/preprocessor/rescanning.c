// C17 6.10.3.4: a replacement is scanned again with what follows it, but a macro never expands within itself.
#include "support/expands.h"

#define self self + 1
#define ping pong a
#define pong ping b
#define twice(x) x x
#define identity(x) x
#define name_only identity
#define empty
#define opens identity(
#define grow(x) x * again
#define again(x) grow(x)
#define apply(f, x) f(x)
#define comma ,
#define second(a, b) b
#define pass(x) second(x)

int main(void) {
    EXPANDS("self + 1", self);
    EXPANDS("ping b a", ping);
    EXPANDS("self + 1 self + 1", identity(twice(self)));
    EXPANDS("1 1 1 1", twice(twice(1)));
    EXPANDS("3", name_only(3));
    EXPANDS("identity + 1", identity + 1);
    EXPANDS("identity(4)", identity(identity)(4));
    EXPANDS("2 * 9 * again", grow(2)(9));
    EXPANDS("5 5", apply(twice, 5));
    EXPANDS("y", pass(x comma y));
    EXPANDS("(1, 2)", identity((1, 2)) identity(empty) identity());
    int six = opens 6);
    CHECK(six == 6);
}
