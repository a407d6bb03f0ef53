/* For the interpreter: the functions of libc/string/ that are written in assembly there. These read no byte that the
 * standard does not require, so every one that they touch can be checked. */
#include <string.h>

int memcmp(const void *left, const void *right, size_t size)
{
    for (const unsigned char *one = left, *other = right; size; size--, one++, other++)
        if (*one != *other)
            return *one - *other;
    return 0;
}

int strncmp(const char *left, const char *right, size_t size)
{
    for (; size; size--, left++, right++)
        if (*left != *right || !*left)
            return (unsigned char)*left - (unsigned char)*right;
    return 0;
}

int strcmp(const char *left, const char *right) { return strncmp(left, right, -1); }

void *memchr(const void *bytes, int byte, size_t size)
{
    for (const char *at = bytes; size; size--, at++)
        if (*at == (char)byte)
            return (void *)at;
    return NULL;
}

char *__find_byte_or_end(const char *string, int byte)
{
    while (*string && *string != (char)byte)
        string++;
    return (char *)string;
}

char *__find_pair_or_end(const char *string, int byte, int before)
{
    while (*string && (*string != (char)byte || string[-1] != (char)before))
        string++;
    return (char *)string;
}

void *__find_last_byte(const void *bytes, int byte, size_t size)
{
    while (size--)
        if (((const char *)bytes)[size] == (char)byte)
            return (char *)bytes + size;
    return NULL;
}

char *strrchr(const char *string, int byte) { return __find_last_byte(string, byte, strlen(string) + 1); }

char __has_avx2;
void __detect_avx2(void) {}
