// flags: -Isupport -Isupport/next -include support/forced.h -DFROM_FLAG=4 -DCALL(x)=x+1 -DGONE -UGONE
// Finding headers, reading them once or again, and the flags that stand for directives.
#include <expands.h>

#include "once.h"
#include "next/../once.h"
#include <guarded.h>
#include <guarded.h>
#undef GUARDED_H
#define value value_again
#define HEADER(name) <name.h>
#include HEADER(guarded)
#undef value
#include <layered.h>

#if !__has_include(<once.h>) || !__has_include("support/once.h") || __has_include("absent.h") || defined GONE
#error
#endif

int main(void) {
    CHECK(once + value + value_again == 5 && FORCED == 3 && CALL(FROM_FLAG) == 5);
    CHECK(outer_level == 1 && inner_level == 2 && !strcmp(inner_file, "support/next/layered.h"));
}
