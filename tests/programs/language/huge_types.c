// A type may have up to PTRDIFF_MAX bytes.
#include <stddef.h>
#include <stdint.h>

#define COUNT ((1L << 62) - 256)
struct huge { short items[COUNT]; int after; unsigned bits : 3; struct { long inner; }; };
union either { int small; char all[COUNT]; };

_Static_assert(sizeof(char[PTRDIFF_MAX]) == PTRDIFF_MAX, "");
_Static_assert(sizeof(union either) == COUNT, "");
_Static_assert(offsetof(struct huge, after) == 2 * COUNT, "");
_Static_assert(offsetof(struct huge, inner) == 2 * COUNT + 8, "");

int main(void) {
    struct huge *volatile base = 0;
    return (uintptr_t)&base->inner + 8 != sizeof *base;
}
