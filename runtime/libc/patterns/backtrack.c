/* Finds the groups of a match by trying the program's paths in order of preference, with a stack on the heap.
 *
 * Without back-references, what can follow a fork depends only on the position. A bit for each fork and position
 * then keeps any from being tried twice, so the time is at most the match's length times the program's. */
#include <stdlib.h>
#include <string.h>

#include "expression.h"

/* A path that waits its turn, or (with a negative place) a slot's value to restore on the way back. */
struct choice {
    int place, position;
};

struct machine {
    const struct __expression *expression;
    struct subject subject;
    int start, limit;
    int *slots;
    struct choice *stack;
    size_t depth, capacity;
    /* The bits, if they are kept, and the number of each fork among the forks, by its place. */
    unsigned char *tried;
    int *fork_numbers, fork_count;
    bool is_out_of_memory;
};

static inline void push(struct machine *machine, int place, int position)
{
    if (machine->depth == machine->capacity) {
        struct choice *larger = reallocarray(machine->stack, 2 * machine->depth + 64, sizeof *larger);
        if (!larger) {
            machine->is_out_of_memory = true;
            return;
        }
        machine->stack = larger;
        machine->capacity = 2 * machine->depth + 64;
    }
    machine->stack[machine->depth++] = (struct choice){place, position};
}

static inline void set_slot(struct machine *machine, int slot, int value)
{
    push(machine, ~slot, machine->slots[slot]);
    machine->slots[slot] = value;
}

static inline bool is_first_try(struct machine *machine, int place, int position)
{
    if (!machine->tried)
        return true;
    size_t bit = (size_t)(position - machine->start) * machine->fork_count + machine->fork_numbers[place];
    bool is_first = !(machine->tried[bit / 8] >> bit % 8 & 1);
    machine->tried[bit / 8] |= 1 << bit % 8;
    return is_first;
}

static bool take_group_again(const struct machine *machine, int group, const char **at, const char *limit)
{
    struct bracket_syntax syntax = machine->expression->syntax;
    const int *slots = machine->slots + 2 * group;
    if (slots[1] < 0)
        return false;
    for (const char *text = machine->subject.start + slots[0], *end = machine->subject.start + slots[1]; text < end;) {
        if (*at == limit)
            return false;
        unsigned wanted = read_character(&text, end, syntax.is_utf8), found = read_character(at, limit, syntax.is_utf8);
        if (found != wanted && !(syntax.ignores_case && towupper(found) == towupper(wanted)))
            return false;
    }
    return true;
}

static bool holds_at(const struct machine *machine, enum assertion assertion, const char *at)
{
    const struct __expression *expression = machine->expression;
    struct subject subject = machine->subject;
    enum neighbour before = neighbour_before(expression, subject, at), after = subject.after;
    if (at < subject.end)
        after = neighbour_kind(expression, read_character(&at, subject.end, expression->syntax.is_utf8));
    return holds(assertion, before, after);
}

/* Follows one path, and gives where its match ends, or -1. */
static int follow(struct machine *machine, struct choice choice)
{
    const struct __expression *expression = machine->expression;
    const char *text = machine->subject.start, *at = text + choice.position, *limit = text + machine->limit;
    for (int place = choice.place;; place++) {
        struct instruction instruction = expression->program[place];
        int position = at - text;
        switch (instruction.operation) {
        case CHARACTER: case ANY: case SET:
            if (at == limit || !takes(expression, instruction, read_character(&at, limit, expression->syntax.is_utf8)))
                return -1;
            break;
        case BACK_REFERENCE:
            if (!take_group_again(machine, instruction.value, &at, limit))
                return -1;
            break;
        case ASSERT:
            if (!holds_at(machine, instruction.value, at))
                return -1;
            break;
        case SAVE:
            set_slot(machine, instruction.value, position);
            break;
        case JUMP:
            place += instruction.offset - 1;
            break;
        case SPLIT:
            if (!is_first_try(machine, place, position))
                return -1;
            push(machine, place + instruction.offset, position);
            break;
        case ENTER_LOOP:
            set_slot(machine, instruction.value, -1);
            break;
        case REPEAT:
            /* Only a loop's first round may match nothing. */
            if (machine->slots[instruction.value] == position || !is_first_try(machine, place, position))
                return -1;
            push(machine, place + 1, position);
            set_slot(machine, instruction.value, position);
            place += instruction.offset - 1;
            break;
        case MATCH:
            return position;
        }
    }
}

static bool prepare(struct machine *machine)
{
    const struct __expression *expression = machine->expression;
    if (!(machine->slots = malloc((expression->slot_count + expression->length) * sizeof(int))))
        return false;
    memset(machine->slots, -1, expression->slot_count * sizeof(int));
    if (expression->has_back_references)
        return true;
    machine->fork_numbers = machine->slots + expression->slot_count;
    for (int place = 0; place < expression->length; place++)
        if (expression->program[place].operation == SPLIT || expression->program[place].operation == REPEAT)
            machine->fork_numbers[place] = machine->fork_count++;
    return machine->tried = calloc((machine->limit - machine->start + 1UL) * machine->fork_count / 8 + 1, 1);
}

int __backtrack(const struct __expression *expression, struct subject subject, const char *start, const char *limit,
                int *slots)
{
    struct machine machine = {expression, subject, start - subject.start, limit - subject.start};
    machine.is_out_of_memory = !prepare(&machine);
    push(&machine, 0, machine.start);
    int longest = -1;
    while (machine.depth && longest < machine.limit && !machine.is_out_of_memory) {
        struct choice choice = machine.stack[--machine.depth];
        if (choice.place < 0) {
            machine.slots[~choice.place] = choice.position;
            continue;
        }
        int end = follow(&machine, choice);
        if (end > longest) {
            memcpy(slots, machine.slots, expression->slot_count * sizeof *slots);
            slots[0] = machine.start;
            slots[1] = longest = end;
        }
    }
    free(machine.stack);
    free(machine.slots);
    free(machine.tried);
    return machine.is_out_of_memory ? REG_ESPACE : longest < 0 ? REG_NOMATCH : 0;
}
