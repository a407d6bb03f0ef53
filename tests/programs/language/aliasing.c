// The ways of reading an object as another type that C17 6.5p7 or gcc allows.
#include "support/check.h"

#define SEPARATE static __attribute__((noinline))

typedef unsigned __attribute__((may_alias)) any_word;
union both { float real; unsigned bits; unsigned short halves[2]; };
struct holder { int value; };

SEPARATE int by_bytes(int *word, unsigned char *bytes) { *word = 0; *bytes = 1; return *word; }
SEPARATE int by_sign(int *word, unsigned *same) { *word = 0; *same = 2; return *word; }
SEPARATE int by_member(int *word, struct holder *holder) { *word = 0; *holder = (struct holder){3}; return *word; }
SEPARATE float by_attribute(float *real, any_word *bits) { *real = 0; *bits = 0x40800000; return *real; }
SEPARATE unsigned by_union(union both *both, int half) { both->real = 1; return both->halves[half]; }
SEPARATE unsigned by_copy(float real) { unsigned bits; memcpy(&bits, &real, sizeof bits); return bits; }
SEPARATE unsigned in_plain_sight(float real) { return *(unsigned *)&real; }

int main(void) {
    struct holder holder;
    union both both;
    int *word = &holder.value;
    CHECK(by_bytes(word, (void *)word) == 1 && by_sign(word, (void *)word) == 2 && by_member(word, &holder) == 3);
    CHECK(by_attribute(&both.real, &both.bits) == 4 && by_union(&both, 1) == 0x3f80);
    CHECK(by_copy(2) == 0x40000000 && in_plain_sight(2) == 0x40000000);
}
