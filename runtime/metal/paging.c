/* Hands out the machine's memory as mappings, so that the allocator is the one that runs on Linux.
 *
 * Physical memory stands at its own addresses. A mapping gets addresses above those, never used before, and all its
 * pages at once, so that it fails when memory is short and never later. */
#include <string.h>

#include "machine.h"

enum { PRESENT_WRITABLE = 3, LARGE_PAGE = 0x80, TOP_LEVEL = 3, ENTRIES = 512, MOST_RANGES = 64 };

#define FIRST_MAPPING (1UL << 44)
#define END_OF_MAPPINGS (1UL << 47)
/* The firmware's data is below this. */
#define FIRST_USABLE (1UL << 20)
/* The start-up code has mapped all below this. */
#define END_OF_LOW_MEMORY (1UL << 32)

extern uint64_t __top_table[ENTRIES];
extern const char __ehdr_start[], _end[];

/* Pages that have never been used, and a list of those given back. */
static struct range {
    uint64_t start, end;
} unused[MOST_RANGES];
static int range_count;
static void **returned;
static size_t free_pages;
static uintptr_t next_mapping = FIRST_MAPPING;

void __add_memory(uint64_t start, uint64_t end)
{
    uint64_t program = (uint64_t)__ehdr_start, program_end = round_up((uint64_t)_end, PAGE_SIZE);
    start = round_up(start < FIRST_USABLE ? FIRST_USABLE : start, PAGE_SIZE), end &= -PAGE_SIZE;
    if (start < program_end && end > program) {
        if (end < program_end)
            __fatal("the machine has too little memory for the program");
        __add_memory(start, program);
        __add_memory(program_end, end);
    } else if (start < end && range_count < MOST_RANGES) {
        unused[range_count++] = (struct range){start, end};
        free_pages += (end - start) / PAGE_SIZE;
    }
}

size_t __free_memory(void) { return free_pages * PAGE_SIZE; }
static uint64_t span_of(int level) { return (uint64_t)PAGE_SIZE << 9 * level; }
static void *page_of(uint64_t entry) { return (void *)(entry & 0xffffffffff000); }

/* There must be one. Low memory goes first, because the tables that map the rest are made of it. */
static uint64_t take_page(void)
{
    void **page = returned;
    if (page) {
        returned = *page;
    } else {
        struct range *lowest = NULL;
        for (struct range *range = unused; range < unused + range_count; range++)
            if (range->start < range->end && (!lowest || range->start < lowest->start))
                lowest = range;
        page = (void **)lowest->start;
        lowest->start += PAGE_SIZE;
    }
    free_pages--;
    return (uint64_t)memset(page, 0, PAGE_SIZE) | PRESENT_WRITABLE;
}

static void give_back(uint64_t *entry)
{
    void **page = page_of(*entry);
    *page = returned, returned = page, *entry = 0;
    free_pages++;
}

/* Makes the tables above it. Level 0 is that of small pages. */
static uint64_t *entry_for(uintptr_t address, int wanted)
{
    uint64_t *table = __top_table;
    for (int level = TOP_LEVEL;; level--) {
        uint64_t *entry = &table[address / span_of(level) % ENTRIES];
        if (level == wanted)
            return entry;
        *entry = *entry ? *entry : take_page();
        table = page_of(*entry);
    }
}

static void forget_translations(void)
{
    __asm__ volatile("movq %0, %%cr3" : : "r"(__top_table) : "memory");
}

void __start_paging(void)
{
    for (const struct range *range = unused; range < unused + range_count; range++)
        for (uint64_t address = range->start & -span_of(1); address < range->end; address += span_of(1))
            if (address >= END_OF_LOW_MEMORY)
                *entry_for(address, 1) = address | LARGE_PAGE | PRESENT_WRITABLE;
    /* The first page is left out, so that a null pointer faults. */
    uint64_t small_pages = take_page(), *table = page_of(small_pages);
    for (int index = 1; index < ENTRIES; index++)
        table[index] = index * PAGE_SIZE | PRESENT_WRITABLE;
    *entry_for(0, 1) = small_pages;
    forget_translations();
}

/* Allows for the tables. */
static bool has_room_for(size_t size)
{
    return size / PAGE_SIZE + size / span_of(1) * 2 + 4 * TOP_LEVEL <= free_pages;
}

static void fill(uintptr_t start, uintptr_t end)
{
    for (; start < end; start += PAGE_SIZE) {
        uint64_t *entry = entry_for(start, 0);
        *entry = *entry ? *entry : take_page();
    }
}

/* Frees the pages of a range that lies within a table, and returns whether that leaves the table empty. */
static bool empty(uint64_t *table, int level, uintptr_t start, uintptr_t end)
{
    for (uintptr_t next; start < end; start = next) {
        uint64_t *entry = &table[start / span_of(level) % ENTRIES];
        next = round_up(start + 1, span_of(level));
        if (*entry && (level == 0 || empty(page_of(*entry), level - 1, start, next < end ? next : end)))
            give_back(entry);
    }
    for (int index = 0; index < ENTRIES; index++)
        if (table[index])
            return false;
    return true;
}

/* A gap before each mapping stops a stack that overflows. */
long __map_memory(size_t size)
{
    uintptr_t start = next_mapping + 16 * PAGE_SIZE;
    if (!has_room_for(size) || start + size > END_OF_MAPPINGS)
        return -ENOMEM;
    next_mapping = start + round_up(size, PAGE_SIZE);
    fill(start, next_mapping);
    return size ? (long)start : -EINVAL;
}

static bool is_among_mappings(uintptr_t start, size_t size)
{
    return start % PAGE_SIZE == 0 && start >= FIRST_MAPPING && start <= next_mapping && size <= next_mapping - start;
}

long __unmap_memory(uintptr_t start, size_t size)
{
    if (!is_among_mappings(start, size))
        return -EINVAL;
    empty(__top_table, TOP_LEVEL, start, start + round_up(size, PAGE_SIZE));
    forget_translations();
    return 0;
}

/* Shrinks a mapping where it is, or moves it to the start of another. */
long __remap_memory(uintptr_t start, size_t size, size_t new_size, uintptr_t new_start)
{
    if (!is_among_mappings(start, size) || !is_among_mappings(new_start, new_size))
        return -ENOMEM;
    size = round_up(size, PAGE_SIZE), new_size = round_up(new_size, PAGE_SIZE);
    if (new_start == start)
        return new_size <= size && __unmap_memory(start + new_size, size - new_size) == 0 ? (long)start : -ENOMEM;
    for (size_t offset = 0; offset < size && offset < new_size; offset += PAGE_SIZE) {
        uint64_t *from = entry_for(start + offset, 0), *to = entry_for(new_start + offset, 0), replaced = *to;
        *to = *from, *from = replaced;
    }
    __unmap_memory(start, size);
    return new_start;
}
