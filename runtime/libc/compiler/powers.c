/* Whole powers by repeated squaring, under libgcc's names. */

#define POWER(name, type) \
    type name(type base, int exponent) \
    { \
        unsigned bits = exponent < 0 ? -(unsigned)exponent : (unsigned)exponent; \
        type product = bits & 1 ? base : 1; \
        while (bits >>= 1) { \
            base *= base; \
            if (bits & 1) \
                product *= base; \
        } \
        return exponent < 0 ? 1 / product : product; \
    }

POWER(__powisf2, float)
POWER(__powidf2, double)
POWER(__powixf2, long double)
