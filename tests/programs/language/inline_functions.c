// flags: support/inline_elsewhere.c
// C17 6.7.4: an inline definition is not an external one, unless a declaration says so.
#include "support/check.h"

inline int defined_elsewhere(int value) { return value + 1; }
inline int defined_here(int value) { return value + 2; }
extern int defined_here(int);
static inline int never_used(void) { extern int never_defined(void); return never_defined(); }
extern inline __attribute__((gnu_inline, always_inline)) int only_inline(void) { return 3; }

int (*address_elsewhere(void))(int);
int call_back(void);

int main(void) {
    CHECK(defined_elsewhere(1) == 2 && address_elsewhere() == defined_elsewhere);
    CHECK(call_back() == 12 && only_inline() == 3);
}
