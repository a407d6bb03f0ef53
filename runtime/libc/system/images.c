/* The ELF images of a process. A static executable has loaded only itself. */
#include <link.h>

#include "../internal/elf.h"
#include "kernel.h"
#include "process.h"

extern const struct elf_header __ehdr_start;

int dl_iterate_phdr(int visit(struct dl_phdr_info *, size_t, void *), void *argument)
{
    struct dl_phdr_info image = {
        .dlpi_addr = load_bias(&__ehdr_start),
        .dlpi_name = "",
        .dlpi_phdr = (const void *)((uintptr_t)&__ehdr_start + __ehdr_start.segments_offset),
        .dlpi_phnum = __ehdr_start.segment_count,
        .dlpi_adds = 1,
    };
    const struct segment *variables = find_segment(&__ehdr_start, THREAD_SEGMENT);
    if (variables) {
        image.dlpi_tls_modid = 1;
        image.dlpi_tls_data = (char *)__thread_pointer() - round_up(variables->memory_size, variables->alignment);
    }
    return visit(&image, sizeof image, argument);
}
