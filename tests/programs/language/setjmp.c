// C17 7.13: after a longjmp, volatile variables and unchanged ones have their values.
#include "support/check.h"
#include <setjmp.h>

static jmp_buf target;

static void descend(int depth, int value) {
    char padding[depth + 1];
    memset(padding, 0, sizeof padding);
    if (depth) descend(depth - 1, value);
    if (value >= 0) longjmp(target, value);
}

int main(void) {
    volatile int visits = 0;
    int unchanged = OPAQUE(42);
    double real = OPAQUE(1.5);
    switch (setjmp(target)) {
    case 0: visits += 1; descend(5, 0); break;
    case 1: visits += 10; descend(9, 7); break;
    case 7: visits += 100;
    }
    CHECK(visits == 111 && unchanged == 42 && real == 1.5);
}
