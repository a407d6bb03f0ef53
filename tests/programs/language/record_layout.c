// ABI 3.1.2: the sizes and offsets of structures and unions, with gcc's attributes and pragmas.
#include "support/check.h"
#include <stddef.h>

#define LAYOUT(size, align, last_offset, ...) \
    CHECK(sizeof(__VA_ARGS__) == size && _Alignof(__VA_ARGS__) == align && offsetof(__typeof__(__VA_ARGS__), last) == last_offset)

#pragma pack(push, 2)
struct by_pragma { char first; long last; };
#pragma pack(pop)
struct after_pragma { char first; long last; };
struct flexible { char count; int last[]; };

int main(void) {
    LAYOUT(12, 4, 8, struct { char a; int b; char last; });
    LAYOUT(32, 16, 16, struct { char a; long double last; });
    LAYOUT(8, 4, 0, union { char a[5]; int last; });
    LAYOUT(16, 8, 10, struct { long a; union { int b; struct { short c, last; }; }; });
    LAYOUT(4, 4, 2, struct { int a : 9; char last; });
    LAYOUT(12, 4, 8, struct { int a : 20, b : 20, : 0; char last; });
    LAYOUT(3, 1, 2, struct { char a; int : 4; char last; });
    LAYOUT(5, 1, 1, struct __attribute__((packed)) { char a; int last; });
    LAYOUT(64, 32, 32, struct { char a; _Alignas(32) char last; });
    LAYOUT(10, 2, 2, struct by_pragma);
    LAYOUT(16, 8, 8, struct after_pragma);
    LAYOUT(4, 4, 4, struct flexible);
    CHECK(offsetof(struct flexible, last[OPAQUE(2)]) == 12 && sizeof(struct {}) == 0);
}
