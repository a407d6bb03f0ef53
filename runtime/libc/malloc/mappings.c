/* Blocks that have a mapping to themselves. They grow by moving pages, not bytes. A few freed
 * mappings are kept, because faulting pages in again costs far more than using them. */
#include <string.h>
#include <sys/mman.h>

#include "heap.h"
#include "kernel.h"
#include "lock.h"
#include "process.h"

enum {
    /* The part of the header that such a mapping uses. */
    HEADER_SIZE = 128,
    KEPT_MAPPINGS = 16,
    KEPT_BYTES = 64 << 20,
};

/* Oldest first. */
static struct segment *kept[KEPT_MAPPINGS];
static int kept_count;
static size_t kept_bytes;

/* Maps `size` bytes such that the end of the first segment has the alignment, which is at least a segment's. */
struct segment *__map_segment(size_t size, size_t alignment)
{
    char *start = __map_pages(size + alignment);
    if (!start)
        return NULL;
    char *aligned = (char *)round_up((uintptr_t)start + SEGMENT_SIZE, alignment) - SEGMENT_SIZE;
    if (aligned != start)
        kernel(SYS_munmap, start, aligned - start);
    kernel(SYS_munmap, aligned + size, start + alignment - aligned);
    return (struct segment *)aligned;
}

static struct segment *remove_kept(int index)
{
    struct segment *mapping = kept[index];
    memmove(&kept[index], &kept[index + 1], (--kept_count - index) * sizeof kept[0]);
    kept_bytes -= mapping->mapping_size;
    return mapping;
}

static void unmap_oldest(void)
{
    struct segment *oldest = remove_kept(0);
    kernel(SYS_munmap, oldest, oldest->mapping_size);
}

bool __trim_mappings(void)
{
    lock(&__heap_lock);
    bool had_any = kept_count;
    while (kept_count)
        unmap_oldest();
    unlock(&__heap_lock);
    return had_any;
}

/* The smallest kept mapping of between `size` and twice that. */
static struct segment *reuse_mapping(size_t size)
{
    int best = -1;
    lock(&__heap_lock);
    for (int index = 0; index < kept_count; index++) {
        size_t found = kept[index]->mapping_size;
        if (found >= size && found / 2 <= size && (best < 0 || found < kept[best]->mapping_size))
            best = index;
    }
    struct segment *mapping = best < 0 ? NULL : remove_kept(best);
    unlock(&__heap_lock);
    return mapping;
}

static void *out_of_memory(void)
{
    errno = ENOMEM;
    return NULL;
}

void *__allocate_large(size_t size, size_t alignment, bool zeroed)
{
    if (size > PTRDIFF_MAX / 2 || alignment > PTRDIFF_MAX / 2)
        return out_of_memory();
    size_t offset = alignment < SEGMENT_SIZE ? round_up(HEADER_SIZE, alignment) : SEGMENT_SIZE;
    size_t total = round_up(offset + size + 1, PAGE_SIZE);
    size_t boundary = alignment > SEGMENT_SIZE ? alignment : SEGMENT_SIZE;
    struct segment *mapping = boundary == SEGMENT_SIZE ? reuse_mapping(total) : NULL;
    if (mapping)
        return zeroed ? memset((char *)mapping + offset, 0, size) : (char *)mapping + offset;
    mapping = __map_segment(total, boundary);
    if (!mapping && (__trim_mappings() | __trim_segments()))
        mapping = __map_segment(total, boundary);
    if (!mapping)
        return out_of_memory();
    mapping->mapping_size = total;
    return (char *)mapping + offset;
}

void *__resize_large(void *block, size_t size)
{
    if (size > PTRDIFF_MAX / 2)
        return out_of_memory();
    struct segment *mapping = segment_of(block);
    /* The spare eighth makes growth by small steps take few system calls. */
    size_t offset = (char *)block - (char *)mapping, total = round_up(offset + size + size / 8, PAGE_SIZE);
    if (kernel(SYS_mremap, mapping, mapping->mapping_size, total, 0) < 0) {
        struct segment *target = __map_segment(total, SEGMENT_SIZE);
        if (!target)
            return out_of_memory();
        if (kernel(SYS_mremap, mapping, mapping->mapping_size, total, MREMAP_MAYMOVE | MREMAP_FIXED, target) < 0) {
            kernel(SYS_munmap, target, total);
            return out_of_memory();
        }
        mapping = target;
    }
    mapping->mapping_size = total;
    return (char *)mapping + offset;
}

void __free_large(void *block)
{
    struct segment *mapping = segment_of(block);
    if (mapping->mapping_size == 0 || mapping->mapping_size % PAGE_SIZE)
        __fatal("free(): invalid pointer");
    if (mapping->mapping_size > KEPT_BYTES / 2) {
        kernel(SYS_munmap, mapping, mapping->mapping_size);
        return;
    }
    lock(&__heap_lock);
    for (int index = 0; index < kept_count; index++)
        if (kept[index] == mapping)
            __fatal("free(): double free detected");
    while (kept_count == KEPT_MAPPINGS || kept_bytes + mapping->mapping_size > KEPT_BYTES)
        unmap_oldest();
    kept[kept_count++] = mapping;
    kept_bytes += mapping->mapping_size;
    unlock(&__heap_lock);
}
