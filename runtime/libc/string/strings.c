/* Copying and comparing strings, on the vector routines of copy.S and scan.S. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

extern const char __has_avx2;
char *__copy_long_string(char *to, const char *from);

static size_t length_within(const char *string, size_t limit)
{
    const char *end = memchr(string, 0, limit);
    return end ? (size_t)(end - string) : limit;
}

/* Copies `length` bytes, ends them as a string and gives the end. */
static char *copy_and_end(char *to, const char *from, size_t length)
{
    memcpy(to, from, length);
    to[length] = 0;
    return to + length;
}

static inline char *copy_string(char *to, const char *from)
{
    const char *end = __has_avx2 ? memchr(from, 0, 64) : from + strlen(from);
    return end ? (char *)memcpy(to, from, end - from + 1) + (end - from) : __copy_long_string(to, from);
}

static char *copy_and_pad(char *to, const char *from, size_t size)
{
    size_t length = length_within(from, size);
    memcpy(to, from, length);
    return memset(to + length, 0, size - length);
}

static size_t copy_what_fits(char *to, const char *from, size_t size)
{
    size_t length = strlen(from);
    if (size)
        copy_and_end(to, from, length < size ? length : size - 1);
    return length;
}

static char *duplicate(const char *string, size_t length)
{
    char *copy = malloc(length + 1);
    if (copy)
        copy_and_end(copy, string, length);
    return copy;
}

size_t strnlen(const char *string, size_t limit) { return length_within(string, limit); }
char *stpcpy(char *to, const char *from) { return copy_string(to, from); }
char *stpncpy(char *to, const char *from, size_t size) { return copy_and_pad(to, from, size); }
size_t strlcpy(char *to, const char *from, size_t size) { return copy_what_fits(to, from, size); }
char *strdup(const char *string) { return duplicate(string, strlen(string)); }
char *strndup(const char *string, size_t limit) { return duplicate(string, length_within(string, limit)); }
void *mempcpy(void *to, const void *from, size_t size) { return (char *)memcpy(to, from, size) + size; }
void bcopy(const void *from, void *to, size_t size) { memmove(to, from, size); }
void bzero(void *bytes, size_t size) { memset(bytes, 0, size); }
int bcmp(const void *left, const void *right, size_t size) { return memcmp(left, right, size); }

/* Both locales order strings by their bytes. */
int strcoll(const char *left, const char *right) { return strcmp(left, right); }
size_t strxfrm(char *to, const char *from, size_t size) { return copy_what_fits(to, from, size); }

char *strcpy(char *to, const char *from)
{
    copy_string(to, from);
    return to;
}

char *strncpy(char *to, const char *from, size_t size)
{
    copy_and_pad(to, from, size);
    return to;
}

char *strcat(char *to, const char *from)
{
    copy_and_end(to + strlen(to), from, strlen(from));
    return to;
}

char *strncat(char *to, const char *from, size_t limit)
{
    copy_and_end(to + strlen(to), from, length_within(from, limit));
    return to;
}

size_t strlcat(char *to, const char *from, size_t size)
{
    size_t used = length_within(to, size);
    return used + copy_what_fits(to + used, from, size - used);
}

void *memccpy(void *to, const void *from, int stop, size_t size)
{
    const char *found = memchr(from, stop, size);
    size_t length = found ? (size_t)(found - (const char *)from) + 1 : size;
    memcpy(to, from, length);
    return found ? (char *)to + length : NULL;
}

static int compare_without_case(const char *left, const char *right, size_t limit)
{
    for (size_t index = 0; index < limit; index++) {
        int a = (unsigned char)left[index], b = (unsigned char)right[index];
        int difference = (isupper(a) ? a | 32 : a) - (isupper(b) ? b | 32 : b);
        if (difference || !a)
            return difference;
    }
    return 0;
}

int strcasecmp(const char *left, const char *right) { return compare_without_case(left, right, -1); }
int strncasecmp(const char *left, const char *right, size_t limit) { return compare_without_case(left, right, limit); }

char *strcasestr(const char *text, const char *pattern)
{
    for (size_t length = strlen(pattern); compare_without_case(text, pattern, length) != 0; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

static int first_set_bit(unsigned long bits) { return bits ? __builtin_ctzl(bits) + 1 : 0; }
int ffs(int bits) { return first_set_bit(bits); }
int ffsl(long bits) { return first_set_bit(bits); }
int ffsll(long long bits) { return first_set_bit(bits); }
