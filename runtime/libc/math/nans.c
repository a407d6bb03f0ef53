/* NaNs and their payloads, and the order that includes them. */
#include <stdlib.h>
#include <string.h>

#include "real.h"

/* The low 64 bits hold the fraction in every type. Its first bit marks a quiet NaN, and the rest is the payload. */
#define DEFINE_FOR(type, l, precision) \
    static const uint64_t quiet_##l = 1UL << (precision - 2); \
    static uint64_t fraction_##l(const type *x) \
    { \
        uint64_t bits = 0; \
        memcpy(&bits, x, sizeof *x < 8 ? 4 : 8); \
        return bits & (2 * quiet_##l - 1); \
    } \
    static type nan_with_##l(uint64_t fraction) \
    { \
        union { type value; uint64_t bits; } number = {INFINITY}; \
        number.bits |= fraction; \
        return number.value; \
    } \
    type nan##l(const char *text) { return nan_with_##l(quiet_##l | (parse_payload(text) & (quiet_##l - 1))); } \
    int __issignaling##l(type x) { return isnan(x) && !(fraction_##l(&x) & quiet_##l); } \
    type getpayload##l(const type *x) { return isnan(*x) ? (type)(fraction_##l(x) & (quiet_##l - 1)) : -1; } \
    static int set_payload_##l(type *result, type payload, uint64_t mark) \
    { \
        bool fits = isless(payload, quiet_##l) && !signbit(payload) && (long)payload == payload && (mark || payload); \
        *result = fits ? nan_with_##l(mark | (long)payload) : 0; \
        return !fits; \
    } \
    int setpayload##l(type *result, type payload) { return set_payload_##l(result, payload, quiet_##l); } \
    int setpayloadsig##l(type *result, type payload) { return set_payload_##l(result, payload, 0); } \
    int totalordermag##l(const type *x, const type *y) \
    { \
        if (isunordered(*x, *y)) \
            return isnan(*y) && (!isnan(*x) || fraction_##l(x) <= fraction_##l(y)); \
        return fabs##l(*x) <= fabs##l(*y); \
    } \
    int totalorder##l(const type *x, const type *y) \
    { \
        return signbit(*x) ? !signbit(*y) || totalordermag##l(y, x) : !signbit(*y) && totalordermag##l(x, y); \
    }

static uint64_t parse_payload(const char *text)
{
    char *end;
    int saved_error = errno;
    uint64_t payload = strtoull(text, &end, 0);
    errno = saved_error;
    return *text >= '0' && !*end ? payload : 0;
}

DEFINE_FOR(float, f, 24)
DEFINE_FOR(double, , 53)
DEFINE_FOR(long double, l, 64)
