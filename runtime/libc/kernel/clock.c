/* Reading a clock through the vDSO, a small library that the kernel maps into every process. */
#include <string.h>
#include <sys/auxv.h>

#include "elf.h"
#include "kernel.h"

typedef int clock_reader(int, struct timespec *);

struct dynamic_entry {
    uint64_t tag, value;
};

struct symbol {
    uint32_t name;
    uint16_t kind, section;
    uint64_t address, size;
};

enum { HASH_TABLE = 4, STRING_TABLE = 5, SYMBOL_TABLE = 6 };

static int ask_kernel(int clock, struct timespec *time)
{
    return kernel(SYS_clock_gettime, clock, time);
}

static clock_reader *find_reader(void)
{
    int saved_error = errno;
    const struct elf_header *header = (const void *)getauxval(AT_SYSINFO_EHDR);
    errno = saved_error;
    const struct segment *dynamic = header ? find_segment(header, DYNAMIC_SEGMENT) : NULL;
    if (!dynamic)
        return ask_kernel;
    uintptr_t bias = load_bias(header), tables[SYMBOL_TABLE + 1] = {0};
    for (const struct dynamic_entry *entry = (const void *)(bias + dynamic->address); entry->tag; entry++)
        if (entry->tag <= SYMBOL_TABLE)
            tables[entry->tag] = bias + entry->value;
    const struct symbol *symbols = (const void *)tables[SYMBOL_TABLE];
    uint32_t count = tables[HASH_TABLE] ? ((const uint32_t *)tables[HASH_TABLE])[1] : 0;
    for (uint32_t index = 0; index < count; index++)
        if (strcmp((const char *)tables[STRING_TABLE] + symbols[index].name, "__vdso_clock_gettime") == 0)
            return (clock_reader *)(bias + symbols[index].address);
    return ask_kernel;
}

int __read_clock(int clock, struct timespec *time)
{
    static clock_reader *volatile reader;
    if (!reader)
        reader = find_reader();
    return reader(clock, time);
}
