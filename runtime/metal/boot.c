/* Takes the memory map and the command line from the loader, and builds the stack that Linux would. */
#include <string.h>
#include <sys/auxv.h>

#include "machine.h"

enum { MULTIBOOT2_LOADED = 0x36d76289, USABLE = 1, MOST_ARGUMENTS = 256, LARGEST_STACK = 8 << 20 };

struct range {
    uint64_t start, size;
    uint32_t type, reserved;
};

struct pvh_information {
    uint32_t magic, version, flags, module_count;
    const void *modules;
    const char *command_line;
    const void *acpi_tables;
    const struct range *ranges;
    uint32_t range_count;
};

struct multiboot_tag {
    enum : uint32_t { LAST_TAG, COMMAND_LINE, MEMORY_MAP = 6 } type;
    uint32_t size, range_size, range_version;
};

static char command_line[4096];

static void take_range(const struct range *range)
{
    if (range->type == USABLE)
        __add_memory(range->start, range->start + range->size);
}

static void take_command_line(const char *text)
{
    if (text)
        memcpy(command_line, text, strnlen(text, sizeof command_line - 1));
}

static void read_multiboot(const char *information)
{
    for (const char *at = information + 8;;) {
        const struct multiboot_tag *tag = (const void *)at;
        if (tag->type == LAST_TAG)
            return;
        if (tag->type == COMMAND_LINE)
            take_command_line(at + 8);
        for (size_t offset = sizeof *tag; tag->type == MEMORY_MAP && offset < tag->size; offset += tag->range_size)
            take_range((const void *)(at + offset));
        at += round_up(tag->size, 8);
    }
}

static void read_pvh(const struct pvh_information *information)
{
    take_command_line(information->command_line);
    for (uint32_t index = 0; information->version && index < information->range_count; index++)
        take_range(&information->ranges[index]);
}

/* Blanks separate words, double quotes group them, and a backslash keeps the next character. */
static int split_command_line(char **words)
{
    int count = 0;
    for (char *from = command_line, *to = from; count < MOST_ARGUMENTS;) {
        while (*from == ' ')
            from++;
        if (!*from)
            break;
        words[count++] = to;
        for (bool is_quoted = false; *from && (*from != ' ' || is_quoted); from++) {
            if (*from == '"')
                is_quoted = !is_quoted;
            else
                *to++ = *from == '\\' && from[1] ? *++from : *from;
        }
        from += *from != '\0';
        *to++ = '\0';
    }
    return count;
}

/* Returns the stack pointer for `__start_program`. */
long *__prepare_machine(const void *information, uint32_t magic)
{
    __start_serial();
    __catch_exceptions();
    __start_clock();
    if (magic == MULTIBOOT2_LOADED)
        read_multiboot(information);
    else
        read_pvh(information);
    size_t size = round_up(__free_memory() / 8 < LARGEST_STACK ? __free_memory() / 8 : LARGEST_STACK, PAGE_SIZE);
    if (size < 16 * PAGE_SIZE)
        __fatal("the machine has too little memory for the program");
    __start_paging();

    static uint64_t random_bytes[2];
    random_bytes[0] = random_bytes[1] = read_cycles() * 0x9e3779b97f4a7c15;
    long *stack = (long *)(__map_memory(size) + size) - 2 * MOST_ARGUMENTS;
    stack[1] = (long)"program";
    stack[0] = 1 + split_command_line((char **)&stack[2]);
    /* After the null pointers that end the arguments and the environment. */
    memcpy(&stack[stack[0] + 3], (long[]){AT_PAGESZ, PAGE_SIZE, AT_RANDOM, (long)random_bytes}, 4 * sizeof(long));
    return stack;
}

void __stop_machine(int status)
{
    /* QEMU's exit device loses the highest bit, so `lathe run` listens at a port that otherwise only delays. */
    enum { STATUS_PORT = 0xed, EXIT_PORT = 0xf4 };
    __write_serial("", 0);
    write_port(STATUS_PORT, status);
    write_port(EXIT_PORT, status);
    for (;;)
        __asm__ volatile("cli; hlt");
}
