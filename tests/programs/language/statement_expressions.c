// GNU C's statement expressions, with typeof and __auto_type.
#include "support/check.h"

#define GREATER(a, b) ({ __auto_type first = (a); typeof(b) second = (b); first > second ? first : second; })

struct triple { long a, b, c; };

static int leaves_early(int value) { return 1 + ({ if (value) return -1; 5; }); }

int main(void) {
    int count = 1;
    CHECK(GREATER(count++, 0.5) == 1 && count == 2);
    CHECK(leaves_early(0) == 6 && leaves_early(1) == -1);
    CHECK(({ struct triple inner = {1, 2, 3}; inner; }).c == 3);
    int total = 0;
    for (int i = 0; i < 9; i++)
        total += ({ if (i == 1) continue; if (i == 4) break; i; });
    CHECK(total == 5);
    CHECK_TYPE(({ char narrow = 0; narrow; }), char);
}
