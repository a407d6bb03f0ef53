// strtol and strtod agree with glibc on values, ends and errors.
// interpreter: slow
#include "support/check.h"

#include <fenv.h>
#include <math.h>

static const char *read_floating(const char *text)
{
    static char result[200];
    char *end;
    errno = 0;
    float narrow = strtof(text, NULL);
    int narrow_error = errno;
    errno = 0;
    double usual = strtod(text, &end);
    int usual_error = errno;
    errno = 0;
    long double wide = strtold(text, NULL);
    sprintf(result, "%a %a %La, %d long, errors %d %d %d", narrow, usual, wide, (int)(end - text), narrow_error,
            usual_error, errno);
    return result;
}

static void read_integer(const char *text, int base)
{
    char *end;
    errno = 0;
    long value = strtol(text, &end, base);
    printf("'%s' in %d: %ld, %d long, error %d;", text, base, value, (int)(end - text), errno);
    errno = 0;
    unsigned long magnitude = strtoul(text, NULL, base);
    printf(" %lu, error %d\n", magnitude, errno);
}

int main(void)
{
    static const char *const integers[] = {
        "", " -", " +12x", "0x", "0x1F", "019", "-1", "zz", "9223372036854775807", "9223372036854775808",
        "-9223372036854775808", "-9223372036854775809", "18446744073709551615", "18446744073709551616",
    };
    for (int index = 0; index < COUNT(integers); index++) {
        read_integer(integers[index], 0);
        read_integer(integers[index], 36);
    }
    static const char *const numbers[] = {
        "", "-.", "-0", " 1.e", ".5e+", "1e5x", "0x", "0x.8p1", "0x1.fffffffffffff8p1023", "0x1p-1075", "infinit",
        "-INFINITY", "nan(", "nan()", "1e23", "9007199254740993", "9007199254740993.000000000000000000000000001",
        "2.2250738585072011e-308", "2.4703282292062327e-324", "2.4703282292062328e-324", "1.7976931348623159e308",
        "1e-4951", "3.7e-4951", "1.2e4932", "1e99999999999999999999", "0e99999999999999999999",
        "1.00000005960464477550",
    };
    for (int index = 0; index < COUNT(numbers); index++)
        printf("'%s': %s\n", numbers[index], read_floating(numbers[index]));

    static char text[13000];
    static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    for (int round = 0; round < 8000; round++) {
        int length = 1 + random_below(round % 500 ? 30 : 12500), reach = round % 7 ? round % 2 ? 30 : 330 : 4960;
        for (int index = 0; index <= length; index++)
            text[index] = '0' + random_below(10);
        text[1 + random_below(length < 30 ? length : 30)] = '.';
        text[0] = random_below(2) ? '-' : '1';
        sprintf(text + length + 1, "e%d", random_below(2 * reach) - reach);
        fesetround(modes[round / 2000]);
        record(read_floating(text));
    }
    fesetround(FE_TONEAREST);
    report("random digits");
    for (int round = 0; round < 1000; round++) {
        double value = random_double();
        sprintf(text, "%.17g", value);
        CHECK(strtod(text, NULL) == value);
        sprintf(text, "%.800Le", ((long double)value + nextafter(value, 0)) / 2);
        record(read_floating(text));
    }
    report("midpoints");
}
