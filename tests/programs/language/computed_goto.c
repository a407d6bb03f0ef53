// GNU C's addresses of labels, and labels local to a block.
#include "support/check.h"

static int interpret(const char *code) {
    static const void *const table[] = {&&stop, &&increment, &&twice};
    int value = 0;
    goto *table[(int)*code++];
increment: value++; goto *table[(int)*code++];
twice: value *= 2; goto *table[(int)*code++];
stop: return value;
}

static int by_offset(int which) {
    static const int offsets[] = {&&first - &&first, &&second - &&first};
    goto *(&&first + offsets[which]);
first: return 10;
second: return 20;
}

#define AT_LEAST_ONE(value) ({ __label__ done; int result = value; if (result > 0) goto done; result = 1; done: result; })

int main(void) {
    CHECK(interpret("\1\2\1\2\2") == 12);
    CHECK(by_offset(0) == 10 && by_offset(1) == 20);
    CHECK(AT_LEAST_ONE(-4) + AT_LEAST_ONE(5) == 6);
}
