// Blocks of every size keep their contents and alignment, and impossible requests fail.
// interpreter: no, it tests the real heap
#include "support/check.h"

#include <malloc.h>
#include <sys/resource.h>

static struct { unsigned char *bytes; size_t size; } blocks[500];

static void check_contents(int index, size_t size)
{
    for (size_t at = 0; at < size; at += 1 + at / 8)
        CHECK(blocks[index].bytes[at] == index % 255 + 1);
}

static void check_alignments(void)
{
    for (size_t alignment = 8; alignment <= 1 << 28; alignment *= 2) {
        for (size_t size = 1; size < 9 << 20; size *= 200) {
            char *block;
            CHECK(posix_memalign((void **)&block, alignment, size) == 0 && (uintptr_t)block % alignment == 0);
            CHECK(malloc_usable_size(block) >= size);
            block[malloc_usable_size(block) - 1] = block[0] = 7;
            CHECK((block = realloc(block, 3 * size + 50)) && block[0] == 7);
            free(block);
        }
    }
    void *block = pvalloc(1);
    CHECK((uintptr_t)block % 4096 == 0 && malloc_usable_size(block) >= 4096 && (uintptr_t)valloc(5000) % 4096 == 0);
    CHECK((uintptr_t)memalign(48, 1) % 64 == 0 && posix_memalign(&block, 48, 1) == EINVAL);
    CHECK(posix_memalign(&block, 1UL << 63, 1) == ENOMEM);
}

static long resident_megabytes(void)
{
    long pages;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fscanf(file, "%*d %ld", &pages) == 1 && fclose(file) == 0);
    return pages / 256;
}

// Half of 100 MB goes back unasked, and malloc_trim returns the rest, even between blocks that are in use.
static void check_returning(void)
{
    static char *held[25000];
    long before = resident_megabytes();
    for (int index = 0; index < COUNT(held); index++)
        *(held[index] = malloc(4000)) = 1;
    CHECK(resident_megabytes() > before + 90);
    for (int index = 0; index < COUNT(held); index++)
        if (index > 2000 || index % 500)
            free(held[index]);
    CHECK(resident_megabytes() < before + 50);
    CHECK(malloc_trim(0) == 1 && resident_megabytes() < before + 4 && *held[500] == 1);
}

int main(void)
{
    check_returning();
    check_alignments();
    for (int round = 0; round < 20000; round++) {
        int index = random_below(COUNT(blocks)), way = random_below(4);
        size_t size = 1 + random_below(1 << random_below(round % 50 ? 14 : 22)), alignment = 16;
        check_contents(index, blocks[index].size);
        if (way == 0) {
            blocks[index].bytes = realloc(blocks[index].bytes, size);
            check_contents(index, size < blocks[index].size ? size : blocks[index].size);
        } else {
            free(blocks[index].bytes);
            alignment <<= way == 3 ? random_below(14) : 0;
            blocks[index].bytes = way == 1 ? malloc(size) : way == 2 ? calloc(size, 1) : aligned_alloc(alignment, size);
            CHECK(way != 2 || (blocks[index].bytes[0] == 0 && blocks[index].bytes[size - 1] == 0));
        }
        CHECK(blocks[index].bytes && (uintptr_t)blocks[index].bytes % alignment == 0);
        memset(blocks[index].bytes, index % 255 + 1, blocks[index].size = size);
    }

    volatile size_t huge = SIZE_MAX - 8;
    CHECK_ERROR(!malloc(huge), ENOMEM);
    CHECK_ERROR(!calloc(huge / 2, 4), ENOMEM);
    CHECK_ERROR(!reallocarray(NULL, huge / 2, 4), ENOMEM);
    CHECK_ERROR(!realloc(blocks[0].bytes, huge), ENOMEM);
    check_contents(0, blocks[0].size);

    // Exhausted memory is an error, and what is then freed can be used for another size.
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){256 << 20, 256 << 20}) == 0);
    void **list = NULL;
    for (void **block; (block = malloc(100000)); list = block)
        *block = list;
    CHECK(errno == ENOMEM && list);
    for (void **next; list; list = next) {
        next = *list;
        free(list);
    }
    CHECK(malloc(20 << 20));
}
