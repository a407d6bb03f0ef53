// C17 6.7.5: alignment for objects of each storage duration.
#include "support/check.h"
#include <stdalign.h>

#define IS_ALIGNED(object, align) (OPAQUE((long)&(object)) % (align) == 0)

char before;
alignas(4096) char page;
alignas(long double) alignas(2) char strictest;
_Thread_local alignas(64) char per_thread;
typedef int loose __attribute__((aligned(1)));

static int recurse(int depth) {
    alignas(128) char local = depth;
    return IS_ALIGNED(local, 128) && (!depth || recurse(depth - 1)) && local == depth;
}

int main(void) {
    CHECK(IS_ALIGNED(page, 4096) && IS_ALIGNED(strictest, 16) && IS_ALIGNED(per_thread, 64) && recurse(3));
    CHECK(alignof(long double) == 16 && alignof(short[9]) == 2 && alignof(loose) == 1 && __alignof__(page) == 4096);
}
