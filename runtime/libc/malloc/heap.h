/* The allocator's layout.
 *
 * Memory comes from the kernel in segments, aligned to their size, so masking a block's address
 * finds the header that describes it, and blocks need no header of their own. A segment is cut into
 * slices; a run of slices, a span, holds blocks of one size class. A block too large for any class
 * has a mapping to itself, which starts with the same header. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SEGMENT_SIZE = 4 << 20,
    SLICE_SIZE = 64 << 10,
    SLICES = SEGMENT_SIZE / SLICE_SIZE,
    /* Classes go up by 16 bytes to 128, and then by four steps to each doubling. */
    LARGEST_CLASS_SIZE = 256 << 10,
    CLASSES = 53,
    /* The class of a block that has its own mapping. Fresh pages already say so. */
    OWN_MAPPING = 0,
};

/* A free block. Its mark, which depends on its address, shows a second free. */
struct block {
    struct block *next;
    uintptr_t mark;
};

struct span {
    struct span *next, *previous; /* among the spans of its class that have room */
    struct block *free;
    char *fresh, *end; /* blocks that have never been handed out */
    unsigned used;
    unsigned char first_slice, slice_count;
};

struct segment {
    unsigned char class_of_slice[SLICES];
    size_t mapping_size;
    uint64_t free_slices;
    struct segment *next;
    unsigned char span_of_slice[SLICES];
    struct span spans[SLICES];
};

/* A block aligned to a segment or more starts just where its header's segment ends. */
static inline struct segment *segment_of(const void *block)
{
    return (struct segment *)(((uintptr_t)block - 1) & -(uintptr_t)SEGMENT_SIZE);
}

static inline unsigned slice_of(const void *block)
{
    return (uintptr_t)block / SLICE_SIZE % SLICES;
}

static inline unsigned class_of_block(const void *block)
{
    return segment_of(block)->class_of_slice[slice_of(block)];
}

/* `size` is at least 1. */
static inline unsigned class_of_size(size_t size)
{
    if (size <= 128)
        return (size + 15) / 16;
    unsigned step_bits = 61 - __builtin_clzl(size - 1);
    return 4 * step_bits + ((size - 1) >> step_bits) - 15;
}

static inline size_t size_of_class(unsigned class)
{
    return class <= 8 ? 16 * class : (size_t)(5 + (class - 9) % 4) << (5 + (class - 9) / 4);
}

/* spans.c: moves up to `*count` blocks out of the shared heap, or a list of them back. */
struct block *__take_blocks(unsigned class, int *count);
void __return_blocks(unsigned class, struct block *list);
/* These two give unused memory to the kernel, and say whether there was any. */
bool __trim_segments(void);
bool __trim_mappings(void);

/* mappings.c */
struct segment *__map_segment(size_t size, size_t alignment);
void *__allocate_large(size_t size, size_t alignment, bool zeroed);
void *__resize_large(void *block, size_t size);
void __free_large(void *block);
