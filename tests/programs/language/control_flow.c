// C17 6.8: loops, jumps and switches, in their odd forms too.
#include "support/check.h"
#include <limits.h>

static void copy_unrolled(char *to, const char *from, int count) {
    int rounds = (count + 2) / 3;
    switch (count % 3) {
    case 0: do { *to++ = *from++;
    case 2:      *to++ = *from++;
    case 1:      *to++ = *from++;
            } while (--rounds > 0);
    }
}

static int sparse(unsigned long value) {
    switch (value) {
        int hidden;
    default: hidden = 9; return hidden;
    case 0: return 1;
    case 0x100000000: return 2;
    case ULONG_MAX: return 3;
    case LONG_MAX - 1 ... LONG_MAX + 2ul: return 4;
    }
}

static int into_dead_code(int value) {
    if (value) goto inside;
    if (0) { inside: return 1; }
    while (0) { unused: __attribute__((unused)); }
    return 0;
}

int main(void) {
    char buffer[8] = "";
    copy_unrolled(buffer, "abcdefg", 5);
    CHECK(!strcmp(buffer, "abcde"));
    CHECK(sparse(0) == 1 && sparse(1ul << 32) == 2 && sparse(-1) == 3 && sparse(1ul << 63) == 4 && sparse(UINT_MAX) == 9);
    CHECK(into_dead_code(1) && !into_dead_code(0));

    int total = 0;
    for (int i = 0, j = 10; i < j; i++, j--) {
        switch (i) {
        case 1: continue;
        case 2: break;
        default: total += 100;
        }
        if (i == 3) break;
        total++;
    }
    CHECK(total == 202);
    do { if (total++) continue; total = -1; } while (0);
    CHECK(total == 203);
    if (total) if (!total) total = 1; else total = 2;
    CHECK(total == 2);
    switch (OPAQUE((signed char)-1)) { case 255: total = 3; break; case -1: total = 4; }
    CHECK(total == 4);
}
