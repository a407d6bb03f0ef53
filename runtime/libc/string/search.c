/* Finding bytes, sets of bytes and substrings. */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

char *__find_byte_or_end(const char *string, int byte);
char *__find_pair_or_end(const char *string, int byte, int before);
void *__find_last_byte(const void *bytes, int byte, size_t size);

char *strchr(const char *string, int byte)
{
    char *found = __find_byte_or_end(string, byte);
    return *found == (char)byte ? found : NULL;
}

char *strchrnul(const char *string, int byte) { return __find_byte_or_end(string, byte); }
void *memrchr(const void *bytes, int byte, size_t size) { return __find_last_byte(bytes, byte, size); }
char *index(const char *string, int byte) { return strchr(string, byte); }
char *rindex(const char *string, int byte) { return strrchr(string, byte); }

/* The length of the start of `string` whose bytes are all within `set`, or all outside it. */
static size_t span(const char *string, const char *set, bool within)
{
    bool is_member[256] = {false};
    for (; *set; set++)
        is_member[(unsigned char)*set] = true;
    is_member[0] = !within;
    size_t length = 0;
    while (is_member[(unsigned char)string[length]] == within)
        length++;
    return length;
}

size_t strspn(const char *string, const char *set)
{
    return span(string, set, true);
}

size_t strcspn(const char *string, const char *set)
{
    return set[0] && set[1] ? span(string, set, false) : (size_t)(__find_byte_or_end(string, set[0]) - string);
}

char *strpbrk(const char *string, const char *set)
{
    string += strcspn(string, set);
    return *string ? (char *)string : NULL;
}

static char *next_token(char *string, const char *separators, char **rest)
{
    if (!string && !(string = *rest))
        return NULL;
    string += strspn(string, separators);
    char *end = string + strcspn(string, separators);
    *rest = *end ? end + 1 : end;
    *end = 0;
    return end == string ? NULL : string;
}

char *strtok_r(char *string, const char *separators, char **rest)
{
    return next_token(string, separators, rest);
}

char *strtok(char *string, const char *separators)
{
    static char *rest;
    return next_token(string, separators, &rest);
}

char *strsep(char **rest, const char *separators)
{
    char *field = *rest;
    if (field && (*rest = strpbrk(field, separators)))
        *(*rest)++ = 0;
    return field;
}

/* Rabin and Karp's search: a hash that rolls along the text makes repetitive input take linear time. */
static char *find_by_hash(const char *text, size_t size, const char *pattern, size_t length)
{
    const uint64_t base = 0x9e3779b97f4a7c15;
    uint64_t wanted = 0, hash = 0, leaving_weight = 1;
    if (length > size)
        return NULL;
    for (size_t index = 0; index < length; index++) {
        wanted = wanted * base + pattern[index];
        hash = hash * base + text[index];
        leaving_weight *= base;
    }
    for (size_t start = 0;; start++) {
        if (hash == wanted && memcmp(text + start, pattern, length) == 0)
            return (char *)text + start;
        if (start + length == size)
            return NULL;
        hash = hash * base + text[start + length] - leaving_weight * text[start];
    }
}

/* Jumps between places where the first byte matches, until that has wasted more than it saved. */
static char *find_block(const char *text, size_t size, const char *pattern, size_t length)
{
    if (length == 0)
        return (char *)text;
    size_t wasted = 0;
    for (size_t start = 0; start + length <= size; start++) {
        const char *candidate = memchr(text + start, pattern[0], size - length + 1 - start);
        if (!candidate || (candidate[length - 1] == pattern[length - 1] && memcmp(candidate, pattern, length) == 0))
            return (char *)candidate;
        start = candidate - text;
        wasted += 4 + length / 16;
        if (wasted > start + 64 + length)
            return find_by_hash(candidate, size - start, pattern, length);
    }
    return NULL;
}

void *memmem(const void *text, size_t size, const void *pattern, size_t length)
{
    return find_block(text, size, pattern, length);
}

/* Searches windows of doubling size, so that an early match in a long text costs little. */
static char *find_in_windows(const char *text, const char *pattern)
{
    size_t length = strlen(pattern);
    for (size_t window = 2 * length + 128;; window *= 2) {
        const char *end = memchr(text, 0, window);
        char *found = find_block(text, end ? (size_t)(end - text) : window, pattern, length);
        if (found || end)
            return found;
        text += window - length + 1;
    }
}

/* Jumps between places where the first two bytes match, until that has wasted more than it saved. */
char *strstr(const char *text, const char *pattern)
{
    if (!pattern[0])
        return (char *)text;
    if (!pattern[1])
        return strchr(text, pattern[0]);
    size_t wasted = 0;
    for (const char *at = text; *at && *(at = __find_pair_or_end(at + 1, pattern[1], pattern[0]));) {
        size_t length = 2;
        while (pattern[length] && at[length - 1] == pattern[length])
            length++;
        if (!pattern[length])
            return (char *)at - 1;
        if ((wasted += length) > 2 * (size_t)(at - text) + 256)
            return find_in_windows(at, pattern);
    }
    return NULL;
}
