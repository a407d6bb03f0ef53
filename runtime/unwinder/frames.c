/* Finds a frame's call frame information (DWARF 5, 6.4), and works out its caller's registers from it. */
#include <elf.h>
#include <link.h>
#include <stdlib.h>

#include "frames.h"

#define READ(type, at) (*(const type *)((at += sizeof(type)) - sizeof(type)))

enum { MOST_REMEMBERED = 8, MOST_OPERANDS = 32 };

struct rule {
    enum { SAME, UNDEFINED, AT_OFFSET, IS_OFFSET, IN_REGISTER, AT_EXPRESSION, IS_EXPRESSION } kind;
    int64_t operand;
};

struct row {
    struct rule base;
    int64_t base_offset;
    /* The last takes the rules of registers that no call preserves. */
    struct rule rules[REGISTER_COUNT + 1];
};

struct program {
    uint64_t location, limit, code_unit, pushed_arguments;
    int64_t data_unit;
    uint8_t encoding;
    struct row row, initial;
};

uint64_t __unwind_number(const uint8_t **at, bool is_signed)
{
    uint64_t number = 0;
    for (int shift = 7;; shift += 7) {
        uint8_t byte = *(*at)++;
        number |= (uint64_t)(byte & 0x7f) << (shift - 7);
        if (byte < 0x80)
            return is_signed && byte & 0x40 && shift < 64 ? number | -1UL << shift : number;
    }
}

uint64_t __unwind_pointer(const uint8_t **at, uint8_t encoding)
{
    enum { SIGNED = 8, RELATIVE = 0x10, INDIRECT = 0x80 };
    uint64_t place = (uint64_t)*at, value;
    switch (encoding & 7) {
    case 1: value = __unwind_number(at, encoding & SIGNED); break;
    case 2: value = encoding & SIGNED ? READ(int16_t, *at) : READ(uint16_t, *at); break;
    case 3: value = encoding & SIGNED ? READ(int32_t, *at) : (int64_t)READ(uint32_t, *at); break;
    default: value = READ(uint64_t, *at);
    }
    if (value && (encoding & 0x70) == RELATIVE)
        value += place;
    return value && encoding & INDIRECT ? *(uint64_t *)value : value;
}

/* Knows the operations that compilers, linkers and signal frames use. */
static uint64_t evaluate(const uint8_t *at, const struct registers *registers, uint64_t first)
{
    uint64_t stack[MOST_OPERANDS] = {first}, *top = stack, size = __unwind_number(&at, false);
    for (const uint8_t *end = at + size; at < end;) {
        uint8_t operation = *at++;
        if (top == stack + MOST_OPERANDS - 1)
            abort();
        switch (operation) {
        case 0x06: *top = *(uint64_t *)*top; break;
        case 0x08: *++top = READ(uint8_t, at); break;
        case 0x09: *++top = READ(int8_t, at); break;
        case 0x0d: *++top = READ(int32_t, at); break;
        case 0x10: case 0x11: *++top = __unwind_number(&at, operation == 0x11); break;
        case 0x13: top--; break;
        case 0x1a: top--, *top &= top[1]; break;
        case 0x1c: top--, *top -= top[1]; break;
        case 0x1e: top--, *top *= top[1]; break;
        case 0x22: top--, *top += top[1]; break;
        case 0x23: *top += __unwind_number(&at, false); break;
        case 0x24: top--, *top <<= top[1]; break;
        case 0x2a: top--, *top = (int64_t)*top >= (int64_t)top[1]; break;
        case 0x30 ... 0x4f: *++top = operation - 0x30; break;
        case 0x70 ... 0x70 + RETURN_ADDRESS: *++top = registers->at[operation - 0x70] + __unwind_number(&at, true); break;
        default: abort();
        }
    }
    return *top;
}

static int64_t skip_expression(const uint8_t **at)
{
    const uint8_t *start = *at;
    uint64_t size = __unwind_number(at, false);
    *at += size;
    return (int64_t)start;
}

static uint64_t column_of(uint64_t number) { return number < REGISTER_COUNT ? number : REGISTER_COUNT; }

/* Runs instructions until the row is that of the address `limit`. */
static void run(struct program *program, const uint8_t *at, const uint8_t *end)
{
    struct row remembered[MOST_REMEMBERED], *row = &program->row;
    int depth = 0;
#define NUMBER __unwind_number(&at, false)
#define OFFSET(is_signed) ((int64_t)__unwind_number(&at, is_signed) * program->data_unit)
#define SET(number, ...) (column = column_of(number), row->rules[column] = (struct rule){__VA_ARGS__})
    while (at < end && program->location <= program->limit) {
        uint8_t code = *at++, column;
        switch (code) {
        case 0x00: break;
        case 0x01: program->location = __unwind_pointer(&at, program->encoding); break;
        case 0x02: program->location += READ(uint8_t, at) * program->code_unit; break;
        case 0x03: program->location += READ(uint16_t, at) * program->code_unit; break;
        case 0x04: program->location += READ(uint32_t, at) * program->code_unit; break;
        case 0x40 ... 0x7f: program->location += (code - 0x40) * program->code_unit; break;
        case 0x80 ... 0xbf: SET(code - 0x80, AT_OFFSET, OFFSET(false)); break;
        case 0x05: case 0x11: SET(NUMBER, AT_OFFSET, OFFSET(code == 0x11)); break;
        case 0x14: case 0x15: SET(NUMBER, IS_OFFSET, OFFSET(code == 0x15)); break;
        case 0x07: SET(NUMBER, UNDEFINED); break;
        case 0x08: SET(NUMBER, SAME); break;
        case 0x09: SET(NUMBER, IN_REGISTER, NUMBER); break;
        case 0x10: SET(NUMBER, AT_EXPRESSION, skip_expression(&at)); break;
        case 0x16: SET(NUMBER, IS_EXPRESSION, skip_expression(&at)); break;
        case 0x06: case 0xc0 ... 0xff:
            column = column_of(code == 0x06 ? NUMBER : code - 0xc0U);
            row->rules[column] = program->initial.rules[column];
            break;
        case 0x0a:
            if (depth == MOST_REMEMBERED)
                abort();
            remembered[depth++] = *row;
            break;
        case 0x0b: *row = remembered[--depth]; break;
        case 0x0c: case 0x0d: case 0x12:
            row->base = (struct rule){IN_REGISTER, NUMBER};
            row->base_offset = code == 0x0c ? (int64_t)NUMBER : code == 0x12 ? OFFSET(true) : row->base_offset;
            break;
        case 0x0e: row->base_offset = NUMBER; break;
        case 0x13: row->base_offset = OFFSET(true); break;
        case 0x0f: row->base = (struct rule){IS_EXPRESSION, skip_expression(&at)}; break;
        case 0x2e: program->pushed_arguments = NUMBER; break;
        default: abort();
        }
    }
}

static struct registers registers_of_caller(const struct row *row, const struct registers *own)
{
    uint64_t base = row->base.kind == IN_REGISTER ? own->at[row->base.operand] + row->base_offset
                                                  : evaluate((const uint8_t *)row->base.operand, own, 0);
    struct registers caller = *own;
    caller.at[STACK_POINTER] = base;
    for (int column = 0; column < REGISTER_COUNT; column++) {
        struct rule rule = row->rules[column];
        uint64_t *value = &caller.at[column];
        switch (rule.kind) {
        case SAME: break;
        case UNDEFINED: *value = 0; break;
        case IN_REGISTER: *value = own->at[rule.operand]; break;
        case AT_OFFSET: case IS_OFFSET: *value = base + rule.operand; break;
        default: *value = evaluate((const uint8_t *)rule.operand, own, base);
        }
        if (rule.kind == AT_OFFSET || rule.kind == AT_EXPRESSION)
            *value = *(uint64_t *)*value;
    }
    return caller;
}

struct search {
    uint64_t address;
    const uint8_t *entry;
};

/* Looks in the sorted table of .eh_frame_hdr for the last function that starts at or before the address. */
static int search_module(struct dl_phdr_info *module, size_t, void *data)
{
    struct search *search = data;
    const uint8_t *header = NULL;
    bool holds_address = false;
    for (const Elf64_Phdr *segment = module->dlpi_phdr; segment < module->dlpi_phdr + module->dlpi_phnum; segment++) {
        uint64_t start = module->dlpi_addr + segment->p_vaddr;
        holds_address |= segment->p_type == PT_LOAD && search->address - start < segment->p_memsz;
        header = segment->p_type == PT_GNU_EH_FRAME ? (const uint8_t *)start : header;
    }
    if (!holds_address || !header || header[2] == OMITTED)
        return holds_address;
    const uint8_t *at = header + 4;
    __unwind_pointer(&at, header[1]);
    uint64_t low = 0, high = __unwind_pointer(&at, header[2]);
    const struct { int32_t start, entry; } *table = (const void *)at;
    while (low < high) {
        uint64_t middle = (low + high) / 2;
        if ((uint64_t)header + table[middle].start <= search->address)
            low = middle + 1;
        else
            high = middle;
    }
    search->entry = low ? header + table[low - 1].entry : NULL;
    return true;
}

/* Reads the part that many functions share, and returns the encoding of their tables of handlers. */
static uint8_t read_common(const uint8_t *at, struct program *program, struct context *frame, bool *has_extras)
{
    const uint8_t *end = at + 4 + *(const uint32_t *)at, *letters = at + 9;
    uint8_t table_encoding = OMITTED;
    for (at = letters; *at++;)
        ;
    program->code_unit = __unwind_number(&at, false);
    program->data_unit = __unwind_number(&at, true);
    /* The column of the return address, which the ABI fixes. */
    at++;
    *has_extras = *letters == 'z';
    const uint8_t *extra = at;
    if (*has_extras)
        skip_expression(&at), __unwind_number(&extra, false);
    for (; *letters; letters++) {
        uint8_t encoding = *letters == 'z' || *letters == 'S' ? 0 : *extra++;
        switch (*letters) {
        case 'R': program->encoding = encoding; break;
        case 'L': table_encoding = encoding; break;
        case 'P': frame->personality = (void *)__unwind_pointer(&extra, encoding); break;
        case 'S': frame->handles_signal = true; break;
        }
    }
    run(program, at, end);
    program->initial = program->row;
    return table_encoding;
}

bool __unwind_describe(struct context *frame)
{
    struct search search = {frame->registers.at[RETURN_ADDRESS] - !frame->was_interrupted};
    if (!frame->registers.at[RETURN_ADDRESS] || !dl_iterate_phdr(search_module, &search) || !search.entry)
        return false;
    const uint8_t *end = search.entry + 4 + *(const uint32_t *)search.entry, *at = search.entry + 8;
    struct program program = {.limit = search.address};
    bool has_extras;
    uint8_t table_encoding = read_common(at - 4 - ((const uint32_t *)at)[-1], &program, frame, &has_extras);
    program.location = frame->start = __unwind_pointer(&at, program.encoding);
    if (search.address - frame->start >= __unwind_pointer(&at, program.encoding & 7))
        return frame->personality = NULL, false;
    const uint8_t *extra = at;
    if (has_extras)
        skip_expression(&at), __unwind_number(&extra, false);
    if (table_encoding != OMITTED)
        frame->table = (const uint8_t *)__unwind_pointer(&extra, table_encoding);
    run(&program, at, end);
    frame->pushed_arguments = program.pushed_arguments;
    frame->caller = registers_of_caller(&program.row, &frame->registers);
    return true;
}
