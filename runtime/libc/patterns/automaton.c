/* Runs a regular expression as a deterministic automaton, which is built as the subject calls for it.
 *
 * A state is the set of places in the program that the text so far leads to, and the kind of its last
 * character. Assertions also need the next character, so a state is closed over jumps only on the way out, and a
 * transition says whether a match ended just before its character. When the states grow too many, all are dropped. */
#include <stdlib.h>
#include <string.h>

#include "expression.h"

enum { MOST_BYTES = 4 << 20, BUCKETS = 256, WIDE_TRANSITIONS = 256 };

/* A transition is the address of a state with these bits, or zero if it is not yet known. */
enum { MATCHED = 1, IS_DEAD = 2, IS_FRESH = 4, TAGS = 7 };
typedef uintptr_t transition;

struct state {
    transition by_byte[256];
    struct state *next_in_bucket;
    /* Whether a match may also start at each later character. */
    bool is_searching;
    enum neighbour before;
    /* By the kind of edge: whether a match ends at the end of the subject, or -1 if that is not yet known. */
    signed char matches_at_end[CUT_EDGE + 1];
    int count, places[];
};

struct wide_transition {
    struct state *from;
    unsigned character;
    transition to;
};

struct automaton {
    struct cache {
        size_t size;
        struct state *buckets[BUCKETS], *first[2][NEIGHBOUR_KINDS];
        struct wide_transition wide[WIDE_TRANSITIONS];
    } cache;
    /* Room for working out a transition. A place has been seen if its mark is the current round. */
    uint64_t round, *marks;
    int *reached, *next_places;
};

static void drop_states(struct automaton *automaton)
{
    for (int bucket = 0; bucket < BUCKETS; bucket++) {
        for (struct state *state = automaton->cache.buckets[bucket], *next; state; state = next) {
            next = state->next_in_bucket;
            free(state);
        }
    }
    automaton->cache = (struct cache){0};
}

void __free_automaton(struct automaton *automaton)
{
    if (automaton)
        drop_states(automaton);
    free(automaton);
}

static struct automaton *new_automaton(size_t length)
{
    struct automaton *automaton = calloc(1, sizeof *automaton + length * (sizeof(uint64_t) + 3 * sizeof(int)));
    if (automaton) {
        automaton->marks = (uint64_t *)(automaton + 1);
        automaton->reached = (int *)(automaton->marks + length);
        automaton->next_places = automaton->reached + length;
    }
    return automaton;
}

/* The state with the first `count` of `next_places`; null if memory has run out. */
static struct state *find_state(struct automaton *automaton, int count, enum neighbour before, bool is_searching)
{
    unsigned hash = 2 * before + is_searching;
    for (int index = 0; index < count; index++)
        hash = (hash + automaton->next_places[index]) * 0x9e3779b1;
    struct state **bucket = &automaton->cache.buckets[(hash ^ hash >> 20) % BUCKETS], *state;
    size_t size = count * sizeof(int);
    for (state = *bucket; state; state = state->next_in_bucket)
        if (state->count == count && state->before == before && state->is_searching == is_searching
            && memcmp(state->places, automaton->next_places, size) == 0)
            return state;
    if (!(state = malloc(sizeof *state + size)))
        return NULL;
    *state = (struct state){{0}, *bucket, is_searching, before, {-1, -1}, count};
    memcpy(state->places, automaton->next_places, size);
    automaton->cache.size += sizeof *state + size;
    return *bucket = state;
}

static inline int reach(struct automaton *automaton, int count, int place)
{
    if (automaton->marks[place] == automaton->round)
        return count;
    automaton->marks[place] = automaton->round;
    automaton->reached[count] = place;
    return count + 1;
}

/* Lists in `reached` the places that a state leads to without taking a character, and gives their number. */
static int close_state(const struct __expression *expression, const struct state *state, enum neighbour after)
{
    struct automaton *automaton = expression->automaton;
    automaton->round++;
    int count = state->is_searching ? reach(automaton, 0, 0) : 0;
    for (int index = 0; index < state->count; index++)
        count = reach(automaton, count, state->places[index]);
    for (int index = 0; index < count; index++) {
        int place = automaton->reached[index];
        struct instruction instruction = expression->program[place];
        enum operation operation = instruction.operation;
        if (operation == JUMP || operation == SPLIT || operation == REPEAT)
            count = reach(automaton, count, place + instruction.offset);
        bool goes_on = operation > SET && operation != JUMP && operation != MATCH;
        if (operation == ASSERT ? holds(instruction.value, state->before, after) : goes_on)
            count = reach(automaton, count, place + 1);
    }
    return count;
}

static bool has_reached_match(const struct __expression *expression)
{
    return expression->automaton->marks[expression->length - 1] == expression->automaton->round;
}

static struct wide_transition *wide_entry(struct automaton *automaton, const struct state *from, unsigned character)
{
    return &automaton->cache.wide[((uintptr_t)from / 64 + character) % WIDE_TRANSITIONS];
}

/* Works out a transition and remembers it. Gives zero if memory has run out. */
static transition add_transition(const struct __expression *expression, struct state *from, unsigned character)
{
    struct automaton *automaton = expression->automaton;
    enum neighbour kind = expression->has_assertions ? neighbour_kind(expression, character) : OTHER;
    int reached = close_state(expression, from, kind), count = 0;
    for (int index = 0; index < reached; index++) {
        int place = automaton->reached[index];
        struct instruction instruction = expression->program[place];
        if (instruction.operation == BACK_REFERENCE)
            automaton->next_places[count++] = place;
        else if (instruction.operation <= SET && takes(expression, instruction, character))
            automaton->next_places[count++] = place + 1;
    }
    bool is_searching = from->is_searching, is_full = automaton->cache.size > MOST_BYTES;
    if (is_full)
        drop_states(automaton);
    transition to = (transition)find_state(automaton, count, kind, is_searching);
    if (!to)
        return 0;
    to |= (has_reached_match(expression) ? MATCHED : 0) | (count ? 0 : is_searching ? IS_FRESH : IS_DEAD);
    if (is_full)
        return to;
    if (character < (expression->syntax.is_utf8 ? 128 : 256))
        return from->by_byte[character] = to;
    *wide_entry(automaton, from, character) = (struct wide_transition){from, character, to};
    return to;
}

static transition step_slowly(const struct __expression *expression, struct state *from, const char **at,
                              const char *end)
{
    unsigned character = read_character(at, end, expression->syntax.is_utf8);
    const struct wide_transition *known = wide_entry(expression->automaton, from, character);
    if (known->from == from && known->character == character)
        return known->to;
    return add_transition(expression, from, character);
}

/* Takes the character at `*at`. */
static inline transition step(const struct __expression *expression, struct state *from, const char **at,
                              const char *end)
{
    transition to = from->by_byte[(unsigned char)**at];
    const char *after = *at + 1;
    if (!to) {
        const char *moved = *at;
        to = step_slowly(expression, from, &moved, end);
        after = moved;
    }
    *at = after;
    return to;
}

static struct state *first_state(struct __expression *expression, struct subject subject, const char *at,
                                 bool is_searching)
{
    if (!expression->automaton && !(expression->automaton = new_automaton(expression->length)))
        return NULL;
    enum neighbour before = expression->has_assertions ? neighbour_before(expression, subject, at) : OTHER;
    struct state **first = &expression->automaton->cache.first[is_searching][before];
    if (!*first) {
        expression->automaton->next_places[0] = 0;
        *first = find_state(expression->automaton, !is_searching, before, is_searching);
    }
    return *first;
}

static bool matches_at_end(const struct __expression *expression, struct state *state, enum neighbour edge)
{
    if (state->matches_at_end[edge] < 0) {
        close_state(expression, state, edge);
        state->matches_at_end[edge] = has_reached_match(expression);
    }
    return state->matches_at_end[edge];
}

int __scan_for_match(struct __expression *expression, struct subject subject, const char **from)
{
    struct state *state = first_state(expression, subject, *from, true);
    const char *fresh = *from;
    for (const char *at = *from; state && at < subject.end;) {
        transition to = step(expression, state, &at, subject.end);
        if (to & MATCHED) {
            *from = fresh;
            return 0;
        }
        /* Every attempt that started before here has failed. */
        fresh = to & IS_FRESH ? at : fresh;
        state = (struct state *)(to & ~TAGS);
    }
    *from = fresh;
    return !state ? REG_ESPACE : matches_at_end(expression, state, subject.after) ? 0 : REG_NOMATCH;
}

int __scan_longest(struct __expression *expression, struct subject subject, const char *start, const char **end)
{
    struct state *state = first_state(expression, subject, start, false);
    *end = NULL;
    for (const char *at = start; state && at < subject.end;) {
        const char *before = at;
        transition to = step(expression, state, &at, subject.end);
        if (to & MATCHED)
            *end = before;
        if (to & IS_DEAD)
            return *end ? 0 : REG_NOMATCH;
        state = (struct state *)(to & ~TAGS);
    }
    if (state && matches_at_end(expression, state, subject.after))
        *end = subject.end;
    return !state ? REG_ESPACE : *end ? 0 : REG_NOMATCH;
}
