// Formatting agrees with glibc on chosen and on random conversions.
// interpreter: slow
#include "support/check.h"

#include <fenv.h>
#include <float.h>
#include <limits.h>
#include <math.h>

static const char *random_conversion(const char *length, const char *letters)
{
    static char format[32];
    char *at = format;
    *at++ = '%';
    for (const char *flag = "-+ #0"; *flag; flag++)
        if (random_below(4) == 0)
            *at++ = *flag;
    if (random_below(2))
        at += sprintf(at, "%d", 1 + random_below(30));
    if (random_below(3))
        at += sprintf(at, ".%d", random_below(random_below(8) ? 20 : 400));
    sprintf(at, "%s%c", length, letters[random_below(strlen(letters))]);
    return format;
}

int main(void)
{
    printf("%d %ld %hhd %hu %zu %#o %#x [%.0d] %c %%\n", INT_MIN, LONG_MIN, 300, -1, SIZE_MAX, 8, 0, 0, 'x');
    printf("[%5s] [%-5s] [%.2s] [%*d] [%.*f] %p %p\n", "ab", "ab", "abc", -4, 1, -1, 0.5, NULL, (void *)255);
    printf("%2$s %1$d %3$*1$.1f\n", 6, "second", 1.25);
    printf("%.0f %.0f %.0f %.2f %g %g %g %#g %.17g\n", 0.5, 1.5, 2.5, 1.005, 100000.0, 1e6, 1e-5, 1.0, 0.1);
    printf("%f %F %05e %g %+f\n", INFINITY, -INFINITY, NAN, -0.0, 0.0);
    printf("%a %a %.0a %A %La\n", 1.0, DBL_TRUE_MIN, 1.5, 255.5, 1.0L);
    printf("%f\n%Le %Lg %.25Lf\n", DBL_MAX, LDBL_MAX, LDBL_TRUE_MIN, 0.1L);

    char small[4], *allocated;
    int count;
    CHECK(snprintf(small, sizeof small, "%s%n", "abcdef", &count) == 6 && count == 6);
    CHECK_TEXT(small, "abc");
    CHECK(snprintf(NULL, 0, "%5000d", 1) == 5000);
    CHECK(asprintf(&allocated, "%s-%d", "a", 12) == 4);
    CHECK_TEXT(allocated, "a-12");

    for (int round = 0; round < 5000; round++) {
        static const char *const lengths[] = {"", "h", "hh", "l", "ll", "z"};
        long value = random_bits();
        value >>= random_below(64);
        RECORD(random_conversion(lengths[random_below(6)], "diuoxX"), value);
    }
    report("integers");
    static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    for (int round = 0; round < 10000; round++) {
        double value = round % 2 ? random_double() : (random_below(2000000) - 1000000) / 1024.0;
        fesetround(modes[round / 2500]);
        RECORD(random_conversion("", "feEgGaA"), value);
    }
    fesetround(FE_TONEAREST);
    report("doubles");
    for (int round = 0; round < 1000; round++) {
        long double value = random_bits();
        value = ldexpl(value, random_below(32700) - 16440);
        RECORD(random_conversion("L", "fega"), value);
    }
    report("long doubles");
}
