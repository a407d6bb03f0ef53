// Built-ins that ask about the program or the processor, or that jump between functions.
// interpreter: no, it has assembly
#include "support/check.h"

static void *buffer[5];
__attribute__((noinline)) static void leave(int depth) {
    if (depth == 0) __builtin_longjmp(buffer, 1);
    leave(depth - 1);
    puts("not reached");
}

__attribute__((noinline)) static int jumps(int kept) {
    volatile int passes = 0;
    if (__builtin_setjmp(buffer) == 0) passes++, leave(5);
    return kept + passes;
}

static inline __attribute__((always_inline)) int is_known(int x) { return __builtin_constant_p(x + 1); }
struct record { char name[10]; int after; } records[2];
struct wide { unsigned long long bits : 40; };

int main(int count, char **arguments) {
    int a = OPAQUE(1), b = OPAQUE(2), c = OPAQUE(3);
    CHECK(jumps(7) == 8 && a + b + c == 6);

    __builtin_prefetch(arguments++, 1, 0);
    __builtin_prefetch(0);
    CHECK(*arguments == NULL);
    __builtin_cpu_init();
    for (int round = 0; round < 2; round++) CHECK(__builtin_cpu_supports("sse2"));
    CHECK(!__builtin_cpu_supports("avx2") || __builtin_cpu_supports("avx"));

    CHECK(__builtin_LINE() == __LINE__ && !strcmp(__builtin_FILE(), __FILE__) && !strcmp(__builtin_FUNCTION(), "main"));
    CHECK(__builtin_object_size(&records[0].name[3], 0) == 29 && __builtin_object_size(&records[0].name[3], 1) == 7);
    CHECK(__builtin_object_size(*arguments, 0) == (size_t)-1 && __builtin_object_size(*arguments, 2) == 0);

    static char fixed[__builtin_constant_p(count) ? 1 : 2];
    CHECK(sizeof fixed == 2 && !is_known(count) && !__builtin_constant_p(a++) && a == 1);
#ifdef __OPTIMIZE__
    CHECK(is_known(4));
#endif

    CHECK(__builtin_floor(OPAQUE(-2.5f)) == -3 && __builtin_rint(OPAQUE(16777215.f)) == 16777215);
    CHECK(__builtin_bswap128(OPAQUE((unsigned __int128)0x0102)) >> 112 == 0x0201);
    unsigned __int128 wide = 1;
    CHECK(__sync_fetch_and_add(&wide, (unsigned __int128)1 << 64) == 1 && __atomic_load_n(&wide, 5) >> 64 == 1);

    // gcc computes with a wide bit-field in its own width.
    struct wide field = {OPAQUE(1ULL << 39)};
    CHECK(field.bits << 1 == 0 && field.bits * 2ULL == 1ULL << 40);
}
