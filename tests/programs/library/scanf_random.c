// scanf and wscanf agree with glibc on random directives and input.
// interpreter: slow
#include "support/check.h"

#include <locale.h>
#include <wchar.h>

static void compare(const char *subject, const char *directives, const char *pieces, int is_wide)
{
    for (int round = 0; round < 10000; round++) {
        char format[100], input[200], bytes[2 * 3 * 32 + 1];
        wchar_t wide_format[100], wide_input[200];
        _Alignas(16) unsigned char targets[3][800];
        memset(targets, 1, sizeof targets);
        random_text(format, 3, directives, '|');
        random_text(input, 6, pieces, '|');
        mbstowcs(wide_format, format, COUNT(wide_format));
        mbstowcs(wide_input, input, COUNT(wide_input));
        int count = is_wide ? swscanf(wide_input, wide_format, targets[0], targets[1], targets[2])
                            : sscanf(input, format, targets[0], targets[1], targets[2]);
        for (int index = 0; index < 3 * 12; index++)
            sprintf(bytes + 2 * index, "%02x", targets[index / 12][index % 12]);
        RECORD("[%s] [%s]: %d %s", format, input, count, bytes);
    }
    report(subject);
}

int main(void)
{
    const char *integers = "%d|%i|%u|%x|%o|%hhd|%hu|%ld|%lli|%zx|%2d|%3i|%1x|%*d|%n| |,|%%";
    const char *digits = "0|1|7|9|12| | |-|+|0x1|f|,|%|99999999999999999999";
    compare("integers", integers, digits, 0);
    compare("floating", "%f|%lf|%le|%lg|%la|%2f|%*f|%n| |,", "0|1|25|.5| | |-|1e3|2E-2|0x1p4 |inf |nan |,|1e999 ", 0);
    compare("text", "%s|%2s|%c|%*c|%[ab]|%[^a]|%2[a-c]|%[]-]|%[c-a]|%ls|%*s|%n| |a", "a|b|c| |\t|]|-|ab", 0);
    compare("positions", "%1$d|%2$s|%3$c|%*d| ", "1|23| |x", 0);
    CHECK(setlocale(LC_ALL, "C.UTF-8"));
    compare("multibyte", "%ls|%2ls|%lc|%S|%C|%s|%n| |a", "a|é|€|𝄞| ", 0);
    compare("wide integers", integers, digits, 1);
    compare("wide text", "%ls|%2ls|%lc|%l[aé]|%l[^€]|%l[à-ü]|%*ls|%n| |é|%d", "a|é|ü|€|𝄞| |\u2003|1", 1);

    // C23's additions, which the reference lacks.
#ifndef __GLIBC__
    int8_t small[2] = {0, 7};
    int64_t large;
    unsigned bits;
    const char *scanned = "%w8d %w64d %b", *printed = "%w8d %w16x %w32u %wf16d";
    CHECK(sscanf("-2 -3 0b101", scanned, small, &large, &bits) == 3);
    CHECK(small[0] == -2 && small[1] == 7 && large == -3 && bits == 5);
    char text[60];
    sprintf(text, printed, 255, -1, -1, 1L << 40);
    CHECK_TEXT(text, "-1 ffff 4294967295 1099511627776");
#endif
}
