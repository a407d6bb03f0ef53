/* The string functions that few programs call. */
#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

void *rawmemchr(const void *bytes, int byte) { return memchr(bytes, byte, __PTRDIFF_MAX__); }

void *memset_explicit(void *bytes, int byte, size_t size)
{
    /* No optimiser may drop a call through a volatile pointer. */
    void *(*volatile set)(void *, int, size_t) = memset;
    return set(bytes, byte, size);
}

void explicit_bzero(void *bytes, size_t size) { memset_explicit(bytes, 0, size); }

char *basename(const char *path)
{
    const char *slash = strrchr(path, '/');
    return (char *)(slash ? slash + 1 : path);
}

void swab(const void *from, void *to, ssize_t size)
{
    for (ssize_t index = 0; index + 1 < size; index += 2) {
        unsigned short pair;
        memcpy(&pair, (const char *)from + index, 2);
        pair = pair << 8 | pair >> 8;
        memcpy((char *)to + index, &pair, 2);
    }
}

static size_t count_digits(const unsigned char *text)
{
    size_t count = 0;
    while (isdigit(text[count]))
        count++;
    return count;
}

/* Runs of digits compare as numbers, and as fractions if they start with a zero: 000 < 00 < 01 < 010 < 0 < 1 < 10. */
int strverscmp(const char *left_text, const char *right_text)
{
    const unsigned char *left = (const unsigned char *)left_text, *right = (const unsigned char *)right_text;
    size_t index = 0, number_start = 0;
    bool has_only_zeros = true;
    for (; left[index] == right[index]; index++) {
        if (!left[index])
            return 0;
        number_start = isdigit(left[index]) ? number_start : index + 1;
        has_only_zeros = !isdigit(left[index]) || (has_only_zeros && left[index] == '0');
    }
    size_t left_digits = count_digits(left + index), right_digits = count_digits(right + index);
    bool are_integers = left[number_start] - '1' + 0U < 9 && right[number_start] - '1' + 0U < 9;
    if (are_integers && left_digits != right_digits)
        return left_digits < right_digits ? -1 : 1;
    if (has_only_zeros && number_start < index && !left_digits != !right_digits)
        return left_digits ? -1 : 1;
    return left[index] - right[index];
}
