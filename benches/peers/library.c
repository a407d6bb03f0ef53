// Exercises one part of the C library, named by the argument, and prints a checksum. With none, lists the parts.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REPEAT(count) for (int turn = 0; turn < (count); turn++)

static char first[1 << 16], second[1 << 16];
static unsigned long sum;

static unsigned next(void)
{
    static unsigned long state;
    return (state = state * 6364136223846793005 + 1) >> 33;
}

static void allocate(void)
{
    static char *blocks[4096];
    REPEAT(5000000) {
        unsigned bits = next();
        free(blocks[bits % 4096]);
        sum += *(blocks[bits % 4096] = malloc(8 + (bits >> 12) % (turn % 16 ? 120 : 4000))) = 1;
    }
}

static void copy(int count, int mask)
{
    REPEAT(count) {
        unsigned bits = next();
        sum += *(char *)memcpy(first + bits % 64, second + bits / 64 % 64, bits >> 12 & mask);
        sum += *(char *)memset(second + bits % 64, turn, bits >> 16 & mask);
    }
}

static void scan(int count, int mask)
{
    memset(first, 'a', sizeof first);
    memset(second, 'a', sizeof second);
    first[mask + 1] = second[mask + 4] = 0;
    REPEAT(count) {
        int start = next() & mask;
        sum += strlen(first + start) + !strchr(first + start, 'b') + !strcmp(first + start, second + start + 3);
        sum += !memcmp(first, second + 1, start);
    }
}

static void copy_short(void) { copy(5000000, 63); }
static void copy_long(void) { copy(500000, 8191); }
static void scan_short(void) { scan(3000000, 31); }
static void scan_long(void) { scan(300000, 4095); }

static int compare(const void *a, const void *b)
{
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

static void sort(void)
{
    static int items[1000000];
    REPEAT(1000000) items[turn] = next();
    qsort(items, 1000000, sizeof *items, compare);
    sum = items[1234];
}

static void streams(void)
{
    FILE *file = tmpfile();
    REPEAT(10000000) putc(turn % 40 ? 'x' : '\n', file);
    REPEAT(1000000) fputs("a line of text\n", file);
    for (rewind(file); getc(file) != EOF;)
        sum++;
    for (rewind(file); fgets(first, sizeof first, file);)
        sum++;
}

static void print_integers(void) { REPEAT(1000000) sum += snprintf(first, 99, "%s: %d, %5x\n", "name", next(), turn); }
static void print_doubles(void) { REPEAT(200000) sum += snprintf(first, 99, "%.3f %.17g", turn / 7.0, next() / 7.0); }

static void parse(void)
{
    REPEAT(500000) {
        first[0] = '1' + turn % 9;
        strcpy(first + 1, turn % 2 ? "234.5678" : "234.5678901234567");
        sum += strtol(first, NULL, 10) + strtod(first, NULL);
    }
}

#define MATHEMATICS(name, expression) \
    static void name(void) \
    { \
        double total = 0; \
        REPEAT(2000000) { \
            double x = next() * 0x1p-28 + 0.01; \
            total += expression; \
        } \
        sum = total / 1000; \
    }

MATHEMATICS(exp_log_pow, exp(-x) + log(x) + pow(x, 1.3))
MATHEMATICS(sin_cos_atan, sin(x) + cos(x * 3) + atan(x))
MATHEMATICS(of_float, expf(-x) + logf(x) + sinf(x))
MATHEMATICS(tanh_log1p_cbrt, tanh(x) + log1p(x) + cbrt(x))
MATHEMATICS(floor_fmod, floor(x * 100) + fmod(x, 0.3))

#define PART(name) {#name, name}

int main(int count, char **arguments)
{
    static const struct { const char *name; void (*run)(void); } parts[] = {
        PART(allocate), PART(copy_short), PART(copy_long), PART(scan_short), PART(scan_long), PART(sort),
        PART(streams), PART(print_integers), PART(print_doubles), PART(parse),
        PART(exp_log_pow), PART(sin_cos_atan), PART(of_float), PART(tanh_log1p_cbrt), PART(floor_fmod),
    };
    REPEAT(sizeof parts / sizeof *parts) {
        if (count < 2) {
            puts(parts[turn].name);
        } else if (strcmp(arguments[1], parts[turn].name) == 0) {
            parts[turn].run();
            printf("%lu\n", sum);
        }
    }
}
