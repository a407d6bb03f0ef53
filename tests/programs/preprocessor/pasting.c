// C17 6.10.3.3: the operator ##.
#include "support/expands.h"

#define join(a, b) a ## b
#define join_expanded(a, b) join(a, b)
#define join_three(a, b, c) a ## b ## c
#define one 1
#define one_more 2
#define two_hashes # ## #

int main(void) {
    EXPANDS_EXACTLY("oneone 11 2", join(one, one) join_expanded(one, one) join(one, _more));
    EXPANDS_EXACTLY("a bc d", join(a b, c d));
    EXPANDS("xz y z", join_three(x, , z) join_three(, y, ) join_three(, , z) join_three(, , ));
    EXPANDS_EXACTLY("##", two_hashes);
    int value = join(0x, 1f);
    value join(<<, =) 1;
    CHECK(value == 62 && join_three(1e, +, 2) == 100 && join(., 5) == 0.5 && sizeof join(L, "a") == 8);
}
