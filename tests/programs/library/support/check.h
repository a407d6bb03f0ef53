// What the library's tests share. A NAME.out file holds what the same program prints on glibc 2.36.
#define _GNU_SOURCE
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), exit(1)))
#define CHECK_TEXT(actual, expected) CHECK(strcmp(actual, expected) == 0)
#define CHECK_ERROR(condition, error) CHECK((errno = 0, (condition) && errno == (error)))
#define COUNT(array) (int)(sizeof(array) / sizeof(array)[0])

static inline uint64_t random_bits(void)
{
    static uint64_t state = 88172645463325252;
    state ^= state << 13;
    state ^= state >> 7;
    return state ^= state << 17;
}

static inline int random_below(int limit)
{
    return (random_bits() >> 16) % limit;
}

// Any finite double, with every exponent as likely as any other.
static inline double random_double(void)
{
    union { uint64_t bits; double value; } number = {random_bits()};
    return number.value - number.value == 0 ? number.value : 1;
}

// Many results are folded into a digest, which is printed for comparison. With SHOW_ALL, each is printed too.
static uint64_t digest;

static inline void record(const char *text)
{
#ifdef SHOW_ALL
    puts(text);
#endif
    do
        digest = (digest ^ (unsigned char)*text) * 0x100000001b3;
    while (*text++);
}

#define RECORD(...) do { \
    static char line[20000]; \
    snprintf(line, sizeof line, __VA_ARGS__); \
    record(line); \
} while (0)

static inline void report(const char *subject)
{
    printf("%s: %016lx\n", subject, digest);
    digest = 0;
}

// Writes up to `most` pieces, chosen at random from a list that `separator` divides, and gives the text.
static inline char *random_text(char *text, int most, const char *pieces, char separator)
{
    int count = 1;
    for (const char *at = pieces; *at; at++)
        count += *at == separator;
    *text = 0;
    for (int left = random_below(most + 1); left; left--) {
        const char *piece = pieces;
        for (int skipped = random_below(count); skipped; skipped--)
            piece = strchr(piece, separator) + 1;
        strncat(text, piece, strchrnul(piece, separator) - piece);
    }
    return text;
}
