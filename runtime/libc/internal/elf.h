/* As much of ELF as the library reads: its own image, and the one that the kernel provides. */
#pragma once

#include <stdint.h>

struct elf_header {
    char before_offset[32];
    uint64_t segments_offset;
    char before_count[16];
    uint16_t segment_count;
};

struct segment {
    uint32_t type, flags;
    uint64_t offset, address, physical_address, file_size, memory_size, alignment;
};

enum { LOAD_SEGMENT = 1, DYNAMIC_SEGMENT = 2, THREAD_SEGMENT = 7 };

/* The first segment of this type, or NULL. */
static inline const struct segment *find_segment(const struct elf_header *header, uint32_t type)
{
    const struct segment *segments = (const void *)((uintptr_t)header + header->segments_offset);
    for (int index = 0; index < header->segment_count; index++)
        if (segments[index].type == type)
            return &segments[index];
    return 0;
}

/* What to add to the addresses in an image. Its first segment holds the header. */
static inline uintptr_t load_bias(const struct elf_header *header)
{
    const struct segment *first = find_segment(header, LOAD_SEGMENT);
    return (uintptr_t)header + first->offset - first->address;
}
