// C17 7.12.3 and 7.12.14: classifying a NaN, or comparing one through a macro, raises no exception.
#include "support/check.h"
#include <fenv.h>
#include <math.h>

#define EXERCISE(type)                                                                                    \
    do {                                                                                                  \
        volatile type nan = NAN, one = 1, two = 2;                                                        \
        CHECK(!isless(nan, one) && !isgreaterequal(one, nan) && !islessgreater(nan, one));                \
        CHECK(isless(one, two) && isgreaterequal(two, two) && islessgreater(two, one));                   \
        CHECK(!islessgreater(one, one) && isunordered(one, nan) && !isunordered(one, two));               \
        CHECK(!isfinite(nan) && !isnormal(nan) && !isinf(nan) && fpclassify(nan) == FP_NAN);              \
        CHECK(isfinite(one) && isnormal(one) && !isfinite(one * INFINITY) && !fetestexcept(FE_INVALID));  \
    } while (0)

int main(void) {
    EXERCISE(float);
    EXERCISE(double);
    EXERCISE(long double);
}
