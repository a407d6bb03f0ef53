// C17 6.10.1: conditions are computed in 64 bits, and skipped groups need not make sense.
#include "support/expands.h"

#define three 3
#define has_three defined(three)

#if !(three * 2 == 6 && unknown == 0 && defined three && !defined(unknown) && has_three)
#error names
#elif !(-1 > 0u && 0x7fffffff + 1 > 0 && 1 << 40 > 0 && -7 / 2 == -3 && -1 >> 63 == -1 && ~0u == 18446744073709551615u)
#error arithmetic
#elif !((1 ? -1 : 0u) > 0 && (0 && 1 / 0) == 0 && (1 || 1 % 0) && (0 ? 1 / 0 : 2) == 2)
#error choices
#elif !('a' == 97 && '\377' < 0 && L'\x100' == 256 && 010 == 8)
#error constants
#else
#define reached 1
#endif

#if 0
#unknown directive, don't mind the quote
"/*"
#if garbage (
#else
#error nested
#endif
/*
#else
*/
continued \
#else
"a string \
/* continued"
#elif 1
#define chosen 2
#elif 1 / 0
#endif

#undef three
  /* before */ # /* within */ ifndef three
#define removed 3
#endif
#

int main(void) { CHECK(reached + chosen + removed == 6); }
