/* For the interpreter, in place of libc/malloc/: it makes each block an object of its own, aligned to anything. */
#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

/* The interpreter serves this, free and malloc_usable_size. */
void *__allocate(size_t size);

void *malloc(size_t size)
{
    void *block = __allocate(size);
    if (!block)
        errno = ENOMEM;
    return block;
}

static size_t product(size_t count, size_t size)
{
    return __builtin_mul_overflow(count, size, &size) ? SIZE_MAX : size;
}

void *calloc(size_t count, size_t size)
{
    void *block = malloc(product(count, size));
    return block ? memset(block, 0, count * size) : NULL;
}

/* The block always moves, so a pointer that outlives it is caught. */
void *realloc(void *block, size_t size)
{
    if (block && !size) {
        free(block);
        return NULL;
    }
    size_t old_size = malloc_usable_size(block);
    void *moved = malloc(size);
    if (moved) {
        memcpy(moved, block, old_size < size ? old_size : size);
        free(block);
    }
    return moved;
}

void *reallocarray(void *block, size_t count, size_t size) { return realloc(block, product(count, size)); }
void *memalign(size_t alignment, size_t size) { return malloc(size); }
void *valloc(size_t size) { return malloc(size); }

void *aligned_alloc(size_t alignment, size_t size)
{
    if (alignment && !(alignment & (alignment - 1)))
        return malloc(size);
    errno = EINVAL;
    return NULL;
}

int posix_memalign(void **result, size_t alignment, size_t size)
{
    if (alignment < sizeof(void *) || (alignment & (alignment - 1)))
        return EINVAL;
    void *block = __allocate(size);
    if (block)
        *result = block;
    return block ? 0 : ENOMEM;
}

int malloc_trim(size_t padding) { return 0; }
void __release_thread_cache(void) {}
