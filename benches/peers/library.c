// Exercises one part of the C library, named by the argument, and prints a checksum. With none, lists the parts.
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REPEAT(count) for (int turn = 0; turn < (count); turn++)

static _Alignas(4096) char first[1 << 16], second[1 << 16];
static unsigned long sum;

static unsigned next_from(unsigned long *state)
{
    return (*state = *state * 6364136223846793005 + 1) >> 33;
}

static unsigned next(void)
{
    static unsigned long state;
    return next_from(&state);
}

static void allocate(int count, int usual, int largest)
{
    static char *blocks[4096];
    REPEAT(count) {
        unsigned bits = next();
        free(blocks[bits % 4096]);
        sum += *(blocks[bits % 4096] = malloc(8 + (bits >> 12) % (turn % 16 ? usual : largest))) = 1;
    }
}

static void malloc_small(void) { allocate(3000000, 120, 4000); }
static void malloc_large(void) { allocate(300000, 8000, 400000); }

static void malloc_list(void)
{
    REPEAT(5) {
        void **list = NULL;
        REPEAT(500000) {
            void **node = turn % 2 ? malloc(16 + turn % 50) : calloc(1, 40);
            *node = list;
            list = node;
        }
        for (void **rest; list; list = rest, sum++) {
            rest = *list;
            free(list);
        }
    }
}

// Each thread frees what any other may have allocated.
static void *trade(void *seed)
{
    static void *blocks[1024];
    unsigned long state = (unsigned long)seed;
    REPEAT(400000) {
        unsigned bits = next_from(&state);
        free(__atomic_exchange_n(&blocks[bits % 1024], malloc(8 + (bits >> 12) % 500), __ATOMIC_SEQ_CST));
    }
    return NULL;
}

static void malloc_threads(void)
{
    pthread_t threads[4];
    REPEAT(4) sum += pthread_create(&threads[turn], NULL, trade, first + turn);
    REPEAT(4) sum += pthread_join(threads[turn], NULL);
}

// Eight buffers grow side by side: by small steps, and then by halves.
static void realloc_growth(void)
{
    REPEAT(200) {
        char *buffers[8] = {0};
        for (int size = 8, limit = turn % 50 ? 20000 : 2000000; size < limit; size += size < 8000 ? 8 : size / 2)
            REPEAT(8) sum += (buffers[turn] = realloc(buffers[turn], size))[size - 1] = 1;
        REPEAT(8) free(buffers[turn]);
    }
}

// Two strings that agree up to their ends, in which 'z' never occurs.
static void write_text(int length)
{
    REPEAT(length) first[turn] = second[turn + 3] = "the quick brown fox jumps over a dog "[next() % 37];
}

// Each string function on up to 32 bytes, and on up to 4,096.
#define STRING(name, expression) \
    static inline void name##_up_to(int count, int limit) \
    { \
        write_text(limit); \
        REPEAT(count) { \
            size_t size = next() & (limit - 1); \
            char *a = first + limit - size, *b = second + 3 + limit - size; \
            sum += ((void)b, expression); \
        } \
    } \
    static void name##_short(void) { name##_up_to(4000000, 32); } \
    static void name##_long(void) { name##_up_to(400000, 4096); }

STRING(memcpy, !memcpy(a, b, size))
STRING(memmove, !memmove(a + turn % 32, a + 16, size))
STRING(memset, !memset(a, turn, size))
STRING(memcmp, !memcmp(a, b, size))
STRING(memchr, !memchr(a, 'z', size))
STRING(strlen, strlen(a))
STRING(strchr, !strchr(a, 'z'))
STRING(strrchr, !strrchr(a, 'e'))
STRING(strcmp, !strcmp(a, b))
STRING(strncmp, !strncmp(a, b, size))
STRING(strcpy, !strcpy(a, b))
STRING(strstr, !strstr(a, "the lazy"))

static int by_value(const void *a, const void *b)
{
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

static int by_text(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static void qsort_integers(void)
{
    static int items[500000];
    REPEAT(500000) items[turn] = next();
    REPEAT(3) qsort(items, 500000, sizeof *items, by_value);
    sum = items[1234];
}

static void qsort_strings(void)
{
    static char *items[200000];
    write_text(60000);
    REPEAT(200000) items[turn] = first + turn * 7 % 60000;
    REPEAT(6000) first[turn * 10] = 0;
    qsort(items, 200000, sizeof *items, by_text);
    sum = *items[123456];
}

static void qsort_records(void)
{
    static struct { int key, rest[23]; } items[20000];
    REPEAT(10) {
        REPEAT(20000) items[turn].key = next();
        qsort(items, 20000, sizeof *items, by_value);
    }
    sum = items[1234].key;
}

static FILE *text_file(void)
{
    FILE *file = tmpfile();
    REPEAT(20000) fprintf(file, "%*d\n", next() % 80, turn);
    return file;
}

#define READING(name, count, step) \
    static void name(void) \
    { \
        FILE *file = text_file(); \
        REPEAT(count) \
            for (rewind(file); step;) \
                sum++; \
    }

#define WRITING(name, count, step) \
    static void name(void) \
    { \
        FILE *file = fopen("/dev/null", "w"); \
        REPEAT(count) sum += step; \
    }

READING(stream_getc, 20, getc(file) != EOF)
READING(stream_fgets, 100, fgets(first, 200, file))
READING(stream_fread, 100, fread(first, 24, 1, file))
WRITING(stream_putc, 15000000, putc(turn % 40 ? 'x' : '\n', file))
WRITING(stream_fwrite, 3000000, fwrite(first, 1, turn % 64, file))
WRITING(printf_integers, 500000, fprintf(file, "%d, %5x %lu\n", next(), turn, 1000UL * turn))
WRITING(printf_strings, 500000, fprintf(file, "the key %s has the value %-12s%c", "name", "value", '\n'))
WRITING(printf_doubles, 100000, fprintf(file, "%.3f %g %.17g", turn / 7.0, turn * 0.01, next() / 7.0))

static void strtol_strtod(void)
{
    REPEAT(300000) {
        first[0] = '1' + turn % 9;
        strcpy(first + 1, turn % 2 ? "234.5678" : "234.5678901234567");
        sum += strtol(first, NULL, 10) + strtod(first, NULL);
    }
}

// `x` lies between 0 and 8. Only the size of the total is kept, since last bits may differ.
#define REAL(name, type, expression) \
    static void name(void) \
    { \
        double total = 0; \
        REPEAT(2000000) { \
            type x = next() * 0x1p-28 + 0.01; \
            total += expression; \
        } \
        sum = (total < 0 ? -total : total) / 10000; \
    }

#define MATHEMATICS(name, ...) \
    REAL(name##_double, double, name(__VA_ARGS__)) REAL(name##_float, float, name##f(__VA_ARGS__))

MATHEMATICS(exp, -x)
MATHEMATICS(log, x)
MATHEMATICS(pow, x, 1.3f)
MATHEMATICS(sin, x)
MATHEMATICS(cos, x * 3)
MATHEMATICS(tan, x / 6)
MATHEMATICS(atan2, x - 4, 5 - x)
MATHEMATICS(asin, x / 9)
MATHEMATICS(tanh, x)
MATHEMATICS(log10, x)
MATHEMATICS(hypot, x, 3)
MATHEMATICS(floor, x * 10)
MATHEMATICS(fmod, x, 0.3f)

#define PART(name) {#name, name}
#define LENGTHS(name) PART(name##_short), PART(name##_long)
#define TYPES(name) PART(name##_double), PART(name##_float)

int main(int count, char **arguments)
{
    static const struct { const char *name; void (*run)(void); } parts[] = {
        PART(malloc_small), PART(malloc_large), PART(malloc_list), PART(malloc_threads), PART(realloc_growth),
        LENGTHS(memcpy), LENGTHS(memmove), LENGTHS(memset), LENGTHS(memcmp), LENGTHS(memchr), LENGTHS(strlen),
        LENGTHS(strchr), LENGTHS(strrchr), LENGTHS(strcmp), LENGTHS(strncmp), LENGTHS(strcpy), LENGTHS(strstr),
        PART(qsort_integers), PART(qsort_strings), PART(qsort_records),
        PART(stream_getc), PART(stream_fgets), PART(stream_fread), PART(stream_putc), PART(stream_fwrite),
        PART(printf_integers), PART(printf_strings), PART(printf_doubles), PART(strtol_strtod),
        TYPES(exp), TYPES(log), TYPES(pow), TYPES(sin), TYPES(cos), TYPES(tan), TYPES(atan2), TYPES(asin),
        TYPES(tanh), TYPES(log10), TYPES(hypot), TYPES(floor), TYPES(fmod),
    };
    REPEAT((int)(sizeof parts / sizeof *parts)) {
        if (count < 2) {
            puts(parts[turn].name);
        } else if (strcmp(arguments[1], parts[turn].name) == 0) {
            parts[turn].run();
            printf("%lu\n", sum);
        }
    }
}
