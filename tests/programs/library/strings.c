// The string functions against plain loops, at every small length and alignment, and against unmapped pages.
// interpreter: no, it has assembly
#include "support/check.h"

#include <ctype.h>
#include <sys/mman.h>

enum { AREA = 4 * 4096 };

static char *guarded_area(void)
{
    char *pages = mmap(NULL, AREA + 2 * 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(mprotect(pages + 4096, AREA, PROT_READ | PROT_WRITE) == 0);
    return pages + 4096;
}

static void check_scans(char *a, char *b, size_t length)
{
    for (size_t index = 0; index < length; index++)
        a[index] = 'a' + random_below(20);
    a[length] = 0;
    CHECK(stpcpy(memset(b, 1, length + 1), a) == b + length);
    for (size_t index = 0; index <= length; index++)
        CHECK(a[index] == b[index]);
    CHECK(strlen(a) == length && strnlen(a, length + 99) == length && strchr(a, 0) == a + length);
    CHECK(!strchr(a, 'z') && !memchr(a, 'z', length + 1) && !memchr(a, 0, length) && !strrchr(a, 'z'));
    CHECK(!strcmp(a, b) && !memcmp(a, b, length + 1) && !strncmp(a, b, length + 99));
    if (!length)
        return;
    size_t at = random_below(length);
    a[at] = (char)200;
    CHECK(strchr(a, 200) == a + at && memchr(a, 200, length) == a + at && strrchr(a, 200) == a + at);
    CHECK(strcmp(a, b) > 0 && strcmp(b, a) < 0 && memcmp(a, b, length) > 0 && memcmp(b, a, length) < 0);
    CHECK(memrchr(a, 200, at + 1) == a + at && !memrchr(a, 200, at) && !memrchr(a + at + 1, 200, length - at));
    CHECK(!memcmp(a, b, at) && !strncmp(a, b, at) && strncmp(a, b, at + 1) > 0 && strstr(a, a + at) == a + at);
}

static void check_move_and_fill(size_t size, size_t from, size_t to)
{
    static unsigned char bytes[AREA];
    size_t end = (from > to ? from : to) + size + 64;
    for (size_t index = 0; index < end; index++)
        bytes[index] = index % 251;
    CHECK(memmove(bytes + to, bytes + from, size) == bytes + to);
    for (size_t index = 0; index < end; index++)
        CHECK(bytes[index] == (index - to < size ? index - to + from : index) % 251);
    CHECK(memset(bytes + to, 0x1ff, size) == bytes + to);
    for (size_t index = 0; index < end; index++)
        CHECK(bytes[index] == (index - to < size ? 255 : index % 251));
}

static void check_search(void)
{
    char text[41] = "", wanted[9] = "";
    for (int index = 0; index < 40; index++)
        text[index] = 'a' + random_below(2);
    for (int index = random_below(8); index >= 0; index--)
        wanted[index] = 'a' + random_below(2);
    char *expected = text;
    while (expected && strncmp(expected, wanted, strlen(wanted)) != 0)
        expected = *expected ? expected + 1 : NULL;
    CHECK(strstr(text, wanted) == expected && memmem(text, 40, wanted, strlen(wanted)) == expected);
}

static void check_all(void)
{
    char *first = guarded_area(), *second = guarded_area();
    for (size_t length = 0; length < 200; length++) {
        for (int offset = 0; offset < 33; offset++) {
            check_scans(first + offset, second + AREA - 1 - length, length);
            check_scans(first + AREA - 1 - length - offset, second + 4090, length);
            check_move_and_fill(length, 16, offset);
        }
    }
    for (int round = 0; round < 1500; round++) {
        size_t length = random_below(round % 4 ? 500 : 9000), room = AREA - length;
        check_scans(first + (round % 3 ? random_below(room) : room - 1), second + random_below(room), length);
    }
    // A repetitive text, on which the first way of searching gives up.
    memset(first, 'a', AREA - 1);
    first[AREA - 1] = 0;
    first[AREA - 9] = 'b';
    CHECK(strstr(first, first + AREA - 300) == first + AREA - 300 && !strstr(first, "aaaaaaaaac"));
    for (int round = 0; round < 400; round++)
        check_move_and_fill(random_below(6000), random_below(round % 2 ? 100 : 8000), random_below(100) << round % 7);
    for (int round = 0; round < 5000; round++)
        check_search();
}

// The library's own note of what the processor has.
extern char __has_avx2;

int main(void)
{
    CHECK(!__has_avx2 == !__builtin_cpu_supports("avx2"));
    check_all();
    __has_avx2 = 0;
    check_all();

    char text[16] = "xxxxxxxxxxxxxxx", list[] = ",a,,b c";
    CHECK(strncpy(text, "ab", 4) == text && memcmp(text, "ab\0\0x", 5) == 0);
    CHECK_TEXT(strncat(strcat(text, "c"), "def", 2), "abcde");
    CHECK(strspn("abcz", "cba") == 3 && strcspn("abcz", "zc") == 2 && !strpbrk("abc", "xy"));
    CHECK_TEXT(strtok(list, ", "), "a");
    CHECK_TEXT(strtok(NULL, ","), "b c");
    CHECK(!strtok(NULL, ",") && strcasecmp("aB", "Ab") == 0 && strncasecmp("aBx", "AbY", 3) < 0);
    CHECK_TEXT(strerror(ENOENT), "No such file or directory");
    CHECK(isalpha('a') && !isalpha(200) && !isalpha(EOF) && isspace('\v') && ispunct('~') && toupper('z') == 'Z');
}
