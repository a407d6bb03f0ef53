/* The heap that threads share. A span whose blocks are all free gives its slices back to its
 * segment, for any class to use, and an empty segment goes back to the kernel. */
#include <sys/mman.h>

#include "heap.h"
#include "kernel.h"
#include "lock.h"
#include "process.h"

/* Slice 0 holds the header. */
#define ALL_SLICES (~1UL)

/* Empty segments that are kept, since a program that frees much usually allocates again. */
enum { SPARE_SEGMENTS = 8 };

static struct span *spans_with_room[CLASSES];
/* The segments that have a free slice. */
static struct segment *open_segments;
static int empty_segments;

static uint64_t slice_mask(unsigned first, unsigned count)
{
    return ((1UL << count) - 1) << first;
}

static void link_span(struct span *span, unsigned class)
{
    span->previous = NULL;
    span->next = spans_with_room[class];
    if (span->next)
        span->next->previous = span;
    spans_with_room[class] = span;
}

static void unlink_span(struct span *span, unsigned class)
{
    *(span->previous ? &span->previous->next : &spans_with_room[class]) = span->next;
    if (span->next)
        span->next->previous = span->previous;
}

static bool is_full(const struct span *span)
{
    return !span->free && span->fresh == span->end;
}

/* A bit for each slice at which `count` free ones start. */
static uint64_t runs_of(uint64_t free_slices, unsigned count)
{
    while (--count)
        free_slices &= free_slices >> 1;
    return free_slices;
}

/* Takes `count` slices in a row and gives the address of the first. */
static char *take_slices(unsigned count)
{
    /* Only the first few are tried, so that segments with small gaps cannot make this slow. */
    struct segment **link = &open_segments;
    for (int tried = 0; *link && !runs_of((*link)->free_slices, count) && tried < 32; tried++)
        link = &(*link)->next;
    if (!*link || !runs_of((*link)->free_slices, count)) {
        struct segment *fresh = __map_segment(SEGMENT_SIZE, SEGMENT_SIZE);
        if (!fresh)
            return NULL;
        fresh->free_slices = ALL_SLICES;
        fresh->next = open_segments;
        *(link = &open_segments) = fresh;
        empty_segments++;
    }
    struct segment *segment = *link;
    unsigned first = __builtin_ctzl(runs_of(segment->free_slices, count));
    empty_segments -= segment->free_slices == ALL_SLICES;
    segment->free_slices &= ~slice_mask(first, count);
    if (!segment->free_slices)
        *link = segment->next;
    return (char *)segment + (size_t)first * SLICE_SIZE;
}

static struct span *new_span(unsigned class)
{
    /* Four blocks of a large class fill whole slices with little left over. */
    size_t size = size_of_class(class);
    unsigned count = round_up(4 * size, SLICE_SIZE) / SLICE_SIZE;
    char *start = take_slices(count);
    if (!start)
        return NULL;
    struct segment *segment = segment_of(start);
    unsigned first = slice_of(start);
    for (unsigned slice = first; slice < first + count; slice++) {
        segment->class_of_slice[slice] = class;
        segment->span_of_slice[slice] = first;
    }
    struct span *span = &segment->spans[first];
    char *end = start + count * SLICE_SIZE / size * size;
    *span = (struct span){.fresh = start, .end = end, .first_slice = first, .slice_count = count};
    link_span(span, class);
    return span;
}

static void retire_span(struct span *span, unsigned class)
{
    struct segment *segment = segment_of(span);
    unlink_span(span, class);
    if (!segment->free_slices) {
        segment->next = open_segments;
        open_segments = segment;
    }
    segment->free_slices |= slice_mask(span->first_slice, span->slice_count);
    if (segment->free_slices != ALL_SLICES || ++empty_segments <= SPARE_SEGMENTS)
        return;
    struct segment **link = &open_segments;
    while (*link != segment)
        link = &(*link)->next;
    *link = segment->next;
    empty_segments--;
    kernel(SYS_munmap, segment, SEGMENT_SIZE);
}

struct block *__take_blocks(unsigned class, int *count)
{
    size_t size = size_of_class(class);
    struct block *list = NULL, **tail = &list;
    int taken = 0;
    lock(&__heap_lock);
    struct span *span = spans_with_room[class] ? spans_with_room[class] : new_span(class);
    if (span) {
        for (; taken < *count && span->free; taken++) {
            *tail = span->free;
            tail = &span->free->next;
            span->free = *tail;
        }
        /* Linking fresh blocks touches them, so stop after about a page. */
        char *limit = span->end - span->fresh > PAGE_SIZE ? span->fresh + PAGE_SIZE : span->end;
        for (; taken < *count && span->fresh < limit; taken++) {
            *tail = (struct block *)span->fresh;
            tail = &(*tail)->next;
            span->fresh += size;
        }
        *tail = NULL;
        span->used += taken;
        if (is_full(span))
            unlink_span(span, class);
    }
    unlock(&__heap_lock);
    *count = taken;
    return list;
}

void __return_blocks(unsigned class, struct block *list)
{
    lock(&__heap_lock);
    while (list) {
        struct block *block = list;
        list = block->next;
        struct segment *segment = segment_of(block);
        struct span *span = &segment->spans[segment->span_of_slice[slice_of(block)]];
        if (is_full(span))
            link_span(span, class);
        block->next = span->free;
        span->free = block;
        if (--span->used == 0)
            retire_span(span, class);
    }
    unlock(&__heap_lock);
}

static void discard_free_slices(struct segment *segment)
{
    for (uint64_t left = segment->free_slices; left;) {
        unsigned first = __builtin_ctzl(left), count = __builtin_ctzl(~(left >> first));
        kernel(SYS_madvise, (char *)segment + (size_t)first * SLICE_SIZE, (size_t)count * SLICE_SIZE, MADV_DONTNEED);
        left &= ~slice_mask(first, count);
    }
}

bool __trim_segments(void)
{
    lock(&__heap_lock);
    bool had_any = open_segments;
    for (struct segment **link = &open_segments, *segment; (segment = *link);) {
        if (segment->free_slices == ALL_SLICES) {
            *link = segment->next;
            kernel(SYS_munmap, segment, SEGMENT_SIZE);
        } else {
            discard_free_slices(segment);
            link = &segment->next;
        }
    }
    empty_segments = 0;
    unlock(&__heap_lock);
    return had_any;
}
