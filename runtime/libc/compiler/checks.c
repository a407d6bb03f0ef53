/* What a failed check of -fsanitize=undefined calls. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

static char *append(char *to, const char *from)
{
    while (*from)
        *to++ = *from++;
    return to;
}

static char *append_digits(char *to, unsigned __int128 number)
{
    if (number >= 10)
        to = append_digits(to, number / 10);
    *to++ = '0' + number % 10;
    return to;
}

/* Each check speaks once, as long as there is room to remember it. */
static bool is_first_time(const char *place)
{
    static const char *places[1024];
    for (size_t index = 0; index < sizeof places / sizeof *places; index++) {
        const char *known = NULL;
        if (__atomic_compare_exchange_n(&places[index], &known, place, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
            return true;
        if (known == place)
            return false;
    }
    return true;
}

/* The message follows the null byte of `place`. Each % in it stands for the next number. */
void __report_undefined(const char *place, int stops, unsigned long low, long high, unsigned long next_low, long next_high)
{
    if (is_first_time(place)) {
        const char *message = place + strlen(place) + 1;
        char line[strlen(place) + strlen(message) + 128], *end = append(append(line, place), "runtime error: ");
        for (; *message; message++) {
            if (*message != '%') {
                *end++ = *message;
                continue;
            }
            unsigned __int128 number = (unsigned __int128)high << 64 | low;
            end = high < 0 ? append_digits(append(end, "-"), -number) : append_digits(end, number);
            low = next_low, high = next_high;
        }
        *end++ = '\n';
        kernel(SYS_write, 2, line, end - line);
    }
    const char *options = getenv("UBSAN_OPTIONS");
    if (stops || (options && strstr(options, "halt_on_error=1")))
        _Exit(1);
}
