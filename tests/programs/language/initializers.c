// C17 6.7.9. Each initialiser is tried on a static and on an automatic object.
#include "support/check.h"

struct point { int x, y; };
struct shape { int kind; struct point corners[2]; union { int radius; struct { int width, height; }; }; };

// Leaves something other than zero where the next call's variables will lie.
static __attribute__((noinline)) void soil_stack(void) { volatile char junk[4096]; for (int i = 0; i < 4096; i++) junk[i] = 1; }

#define UNWRAP(...) __VA_ARGS__
#define GIVES(expected, type, ...)                                                      \
    do {                                                                                \
        static __typeof__(type) fixed = __VA_ARGS__;                                    \
        __typeof__(type) automatic = __VA_ARGS__;                                       \
        static const int words[] = {UNWRAP expected};                                   \
        CHECK(sizeof fixed == sizeof words && !memcmp(&fixed, words, sizeof words));    \
        CHECK(sizeof automatic == sizeof words && !memcmp(&automatic, words, sizeof words)); \
    } while (0)

static __attribute__((noinline)) void try_all(void) {
    GIVES((4), int, {4});
    GIVES((1, 0, 0), int[3], {1});
    GIVES((0, 0), struct point, {});
    GIVES((0, 7, 5, 6), int[], {[2] = 5, 6, [1] = 7});
    GIVES((1, 2, 3, 0), int[][2], {1, 2, 3});
    GIVES((1, 0, 2, 3), int[2][2], {{1}, 2, 3});
    GIVES((1, 2, 3, 4, 5, 6, 0), struct shape, {1, 2, 3, 4, 5, 6});
    GIVES((0, 0, 1, 2, 3, 4, 0), struct shape, {.corners[0].y = 1, 2, 3, 4});
    GIVES((9, 0, 0, 0, 0, 7, 8), struct shape, {.width = 7, 8, .kind = 9});
    GIVES((0, 0, 0, 0, 0, 0, 8), struct shape, {.radius = 7, .height = 8});
    GIVES((0, 3, 0, 0), struct point[2], {[0] = {1, 2}, [0] = {.y = 3}});
    GIVES((1, 3, 0, 0), struct point[2], {[0] = {1, 2}, [0].y = 3});
    GIVES((0, 5, 6, 5, 7), int[], {[1 ... 3] = 5, 7, [2] = 6});
    GIVES((1, 0, 1, 2), struct point[], {[0 ... 1].x = 1, 2});
    GIVES((1, 2, 1, 2), struct point[], {[0 ... 1] = {1, 2}});
    GIVES((1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3, 4, 5, 6, 7, 8, 0), int[18], {1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3, 4, 5, 6, 7, 8});
}

int main(void) {
    soil_stack();
    try_all();
    struct point corner = {OPAQUE(1), 2};
    struct shape shape = {corner.y, corner, 3, 4};
    CHECK(shape.kind == 2 && shape.corners[0].y == 2 && shape.corners[1].x == 3 && shape.radius == 0);
    int calls = 0, repeated[3] = {[0 ... 2] = ++calls};
    CHECK(calls == 1 && repeated[2] == 1);
    for (int round = 0; round < 2; round++) {
        int fresh[4] = {round};
        CHECK(fresh[3]++ == 0);
    }
}
