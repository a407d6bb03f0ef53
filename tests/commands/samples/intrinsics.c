/* Runs a test of an intrinsic on many inputs, and prints a sum of its results and of the memory that it may write. */
#include <immintrin.h>
#include <stdio.h>
#include <string.h>

static _Alignas(32) unsigned char inputs[32][32], memory[2048];
/* For gathers: of 32 bits, and of 64. */
static _Alignas(32) unsigned long indices[2][4];
static unsigned long state, sum;

static unsigned long next(void)
{
    state = state * 6364136223846793005 + 1442695040888963407;
    return state ^ state >> 29;
}

/* With a `lane`, the bytes are floats of that size, and all NaNs count as one. */
__attribute__((noinline)) static void add(const void *bytes, unsigned long size, int lane)
{
    unsigned long words[4] = {0};
    memcpy(words, bytes, size);
    for (int i = 0; i < 4; i++) {
        unsigned long word = words[i];
        if (lane == 8 && word << 1 > 0x7fful << 53)
            word = -1;
        for (int shift = 0; lane == 4 && shift < 64; shift += 32)
            if ((word >> shift & 0x7fffffff) > 0x7f800000)
                word |= 0xfffffffful << shift;
        sum = (sum ^ word) * 0x100000001b3;
        sum ^= sum >> 31;
    }
}

static unsigned long awkward(int kind)
{
    static const unsigned long edges[] = {
        0, -1ul, 1, 1ul << 63, -1ul >> 1, 0x8000000080000000, 0x7fffffff7fffffff, 0x8000800080008000, 0x7fff7fff7fff7fff,
        0x8080808080808080, 0x7f7f7f7f7f7f7f7f, 0x7ff0000000000000, 0x7ff8000000000000, 0x7fc00000ff800000, 32, 64};
    union { unsigned long bits; float singles[2]; double real; } word = {next()};
    switch (kind) {
    case 0: return edges[next() % 16];
    case 1: return next() % 20;
    case 2: return word.bits & 0x0303030303030303;
    case 3: return word.bits & 0x0000002700000027;
    case 4: word.singles[0] = (int)(next() % 99 - 50) / 4.0f, word.singles[1] = (int)(next() % 999) / 7.0f; break;
    case 5: word.real = (int)(next() % 99 - 50) / (next() & 1 ? 4.0 : 7.0); break;
    }
    return word.bits;
}

static void run(const char *name, void (*test)(void))
{
    state = sum = 1;
    for (int round = 0; round < 96; round++) {
        for (int i = 0; i < 128; i++) {
            unsigned long word = awkward(round < 64 ? round % 8 : next() % 8);
            memcpy(&inputs[i / 4][i % 4 * 8], &word, 8);
            word = next();
            memcpy(memory + 256 + i * 8, &word, 8);
            indices[i / 4 % 2][i % 4] = word & (i / 4 % 2 ? 31 : 0x1f0000001f);
        }
        if (round % 11 == 10)
            memcpy(inputs[1], inputs[0], 32);
        if (round % 13 == 12)
            memset(inputs[0], round & 1 ? -1 : 0, 32);
        test();
        for (int i = 256; i < 416; i += 32)
            add(memory + i, 32, 0);
    }
    printf("%s %016lx\n", name, sum);
}
