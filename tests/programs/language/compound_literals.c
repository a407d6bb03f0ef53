// C17 6.5.2.5: a compound literal is an object, which lasts as long as its block.
#include "support/check.h"

struct pair { int first, second; };

static int sum(const int *values, int count) { return count ? *values + sum(values + 1, count - 1) : 0; }

int main(void) {
    CHECK(sum((int[]){1, 2, OPAQUE(3)}, 3) == 6 && sizeof(char[]){1, 2, 3} == 3);
    int *kept = &(int){4};
    CHECK(++*kept == 5 && ++(int){1} == 2 && (struct pair){.second = 2}.first == 0);

    struct pair *earlier = 0, *current;
    int round = 0;
again:
    current = &(struct pair){round++};
    CHECK(current->second++ == 0);
    if (!earlier) { earlier = current; goto again; }
    CHECK(earlier == current && current->first == 1);

    union number { int whole; double real; };
    CHECK(((union number)2.5).real == 2.5);
}
