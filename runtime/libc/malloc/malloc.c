/* malloc and free. Each thread keeps a short list of free blocks for every size class, so the usual
 * call takes no lock. Lists are filled from the shared heap, and emptied into it, in batches. */
#include <malloc.h>
#include <string.h>

#include "heap.h"
#include "kernel.h"
#include "process.h"

struct cache {
    struct block *first;
    /* How many more blocks the list may take before some are returned. */
    long room;
};

static _Thread_local struct cache caches[CLASSES];

static inline uintptr_t free_mark(const struct block *block)
{
    return (uintptr_t)block ^ 0xf4eeb10cf4eeb10c;
}

static int batch_size(unsigned class)
{
    size_t count = (16 << 10) / size_of_class(class);
    return count < 1 ? 1 : count > 128 ? 128 : count;
}

static inline void *pop(struct cache *cache)
{
    struct block *block = cache->first;
    cache->first = block->next;
    cache->room++;
    block->mark = 0;
    return block;
}

__attribute__((noinline)) static void *allocate_slowly(size_t size)
{
    if (size > LARGEST_CLASS_SIZE)
        return __allocate_large(size, 16, false);
    unsigned class = class_of_size(size ? size : 1);
    struct cache *cache = &caches[class];
    if (!cache->first) {
        int count = batch_size(class);
        cache->first = __take_blocks(class, &count);
        cache->room = 2 * batch_size(class) - count;
    }
    if (cache->first)
        return pop(cache);
    errno = ENOMEM;
    return NULL;
}

static inline void *allocate(size_t size)
{
    if (size - 1 < LARGEST_CLASS_SIZE) {
        struct cache *cache = &caches[class_of_size(size)];
        if (cache->first)
            return pop(cache);
    }
    return allocate_slowly(size);
}

/* Keeps the newest batch, which is likeliest to be in the processor's cache. */
__attribute__((noinline)) static void trim(unsigned class)
{
    struct cache *cache = &caches[class];
    struct block *last = cache->first;
    int batch = batch_size(class), kept = 1;
    for (; kept < batch && last->next; kept++)
        last = last->next;
    __return_blocks(class, last->next);
    last->next = NULL;
    cache->room = 2 * batch - kept;
}

static inline void release(struct block *block)
{
    unsigned class = class_of_block(block);
    if (class == OWN_MAPPING) {
        __free_large(block);
        return;
    }
    if (block->mark == free_mark(block))
        __fatal("free(): double free detected");
    struct cache *cache = &caches[class];
    block->mark = free_mark(block);
    block->next = cache->first;
    cache->first = block;
    if (--cache->room < 0)
        trim(class);
}

void __release_thread_cache(void)
{
    for (unsigned class = 1; class < CLASSES; class++) {
        if (caches[class].first)
            __return_blocks(class, caches[class].first);
        caches[class] = (struct cache){0};
    }
}

static size_t usable_size(const char *block)
{
    unsigned class = class_of_block(block);
    const struct segment *segment = segment_of(block);
    return class == OWN_MAPPING ? segment->mapping_size - (block - (const char *)segment) : size_of_class(class);
}

/* An impossible size if the product overflows. */
static size_t array_size(size_t count, size_t size)
{
    size_t product;
    return __builtin_mul_overflow(count, size, &product) ? SIZE_MAX : product;
}

void *malloc(size_t size)
{
    return allocate(size);
}

void free(void *block)
{
    if (block)
        release(block);
}

void *calloc(size_t count, size_t size)
{
    size = array_size(count, size);
    if (size > LARGEST_CLASS_SIZE)
        return __allocate_large(size, 16, true);
    void *block = allocate(size);
    return block ? memset(block, 0, size) : NULL;
}

void *realloc(void *block, size_t size)
{
    if (!block)
        return allocate(size);
    if (size == 0) {
        release(block);
        return NULL;
    }
    if (((struct block *)block)->mark == free_mark(block))
        __fatal("realloc(): the block has been freed");
    size_t old_size = usable_size(block);
    if (size <= old_size && (size >= old_size / 2 || old_size <= 32))
        return block;
    if (size > LARGEST_CLASS_SIZE && class_of_block(block) == OWN_MAPPING)
        return __resize_large(block, size);
    void *moved = allocate(size);
    if (moved) {
        memcpy(moved, block, size < old_size ? size : old_size);
        release(block);
    }
    return moved;
}

void *reallocarray(void *block, size_t count, size_t size)
{
    return realloc(block, array_size(count, size));
}

size_t malloc_usable_size(void *block)
{
    return block ? usable_size(block) : 0;
}

void *aligned_alloc(size_t alignment, size_t size)
{
    if (alignment == 0 || (alignment & (alignment - 1))) {
        errno = EINVAL;
        return NULL;
    }
    if (alignment > SLICE_SIZE || size > LARGEST_CLASS_SIZE)
        return __allocate_large(size < 16 ? 16 : size, alignment, false);
    /* Spans start on slices, so a class whose size is a multiple of the alignment has aligned blocks. */
    unsigned class = class_of_size(size ? size : 1);
    while (size_of_class(class) & (alignment - 1))
        class++;
    return allocate(size_of_class(class));
}

void *memalign(size_t alignment, size_t size)
{
    size_t power_of_two = 1;
    while (power_of_two && power_of_two < alignment)
        power_of_two *= 2;
    return aligned_alloc(power_of_two, size);
}

/* A block that is aligned to a page holds whole pages. */
void *valloc(size_t size) { return aligned_alloc(PAGE_SIZE, size); }
void *pvalloc(size_t size) { return aligned_alloc(PAGE_SIZE, size); }

int malloc_trim(size_t spare)
{
    __release_thread_cache();
    return __trim_mappings() | __trim_segments();
}

int posix_memalign(void **result, size_t alignment, size_t size)
{
    if (alignment < sizeof(void *))
        return EINVAL;
    void *block = aligned_alloc(alignment, size);
    if (!block)
        return errno;
    *result = block;
    return 0;
}
