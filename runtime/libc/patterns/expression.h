/* A compiled regular expression: a program for a nondeterministic machine.
 *
 * regcomp writes the program. regexec finds where the match is with an automaton, which takes one step for
 * each character. Only if it must also find groups does it backtrack, and then only over the match. */
#pragma once

#include <regex.h>
#include <stdint.h>
#include <wctype.h>

#include "characters.h"

enum operation {
    /* These take one character. */
    CHARACTER, /* `value`, in upper case if case is ignored */
    ANY,
    SET, /* sets[value] */

    BACK_REFERENCE, /* to group `value` */
    ASSERT,         /* that assertion `value` holds here */
    SAVE,           /* the position, in slot `value` */
    JUMP,           /* by `offset` */
    SPLIT,          /* goes on, or else jumps by `offset` */
    ENTER_LOOP,     /* clears slot `value` */
    REPEAT,         /* jumps back by `offset`, or else goes on; slot `value` holds where it last jumped */
    MATCH,
};

/* Jumps are relative, so that a piece of a program can be moved and copied. */
struct instruction {
    enum operation operation;
    int value, offset;
};

enum assertion { LINE_START, LINE_END, TEXT_START, TEXT_END, WORD_START, WORD_END, WORD_EDGE, NO_WORD_EDGE };

/* What an assertion sees to one side. An edge that REG_NOTBOL or REG_NOTEOL denies is a CUT_EDGE. */
enum neighbour { EDGE, CUT_EDGE, LINE_BREAK, WORD_PART, OTHER, NEIGHBOUR_KINDS };

/* A bracket expression: its answers for single bytes, and its text for the other characters. */
struct set {
    uint64_t members[4];
    const char *start, *end;
};

struct __expression {
    struct instruction *program;
    int length;
    struct set *sets;
    int set_count;
    /* Group n has slots 2n and 2n + 1. Those of loops follow. */
    int slot_count;
    int flags;
    struct bracket_syntax syntax;
    bool has_back_references, has_assertions;
    /* Built as it is needed, under the lock. */
    struct automaton *automaton;
    int lock;
    char pattern[];
};

struct subject {
    const char *start, *end;
    enum neighbour before, after;
};

static inline bool takes(const struct __expression *expression, struct instruction instruction, unsigned character)
{
    struct bracket_syntax syntax = expression->syntax;
    if (instruction.operation == CHARACTER)
        return (syntax.ignores_case ? towupper(character) : character) == (unsigned)instruction.value;
    if (instruction.operation == ANY)
        return character && character < STRAY_BYTE && !(character == '\n' && expression->flags & REG_NEWLINE);
    const struct set *set = &expression->sets[instruction.value];
    if (character < 256)
        return set->members[character / 64] >> character % 64 & 1;
    return character < STRAY_BYTE && __try_bracket(set->start, set->end, syntax, character).matches;
}

static inline enum neighbour neighbour_kind(const struct __expression *expression, unsigned character)
{
    if (character == '\n' && expression->flags & REG_NEWLINE)
        return LINE_BREAK;
    return character == '_' || iswalnum(character) ? WORD_PART : OTHER;
}

static inline enum neighbour neighbour_before(const struct __expression *expression, struct subject subject,
                                              const char *at)
{
    if (at == subject.start)
        return subject.before;
    const char *start = at - 1;
    while (expression->syntax.is_utf8 && (*start & 0xc0) == 0x80 && start > subject.start && at - start < 4)
        start--;
    unsigned character = read_character(&start, at, expression->syntax.is_utf8);
    return start == at ? neighbour_kind(expression, character) : OTHER;
}

static inline bool holds(enum assertion assertion, enum neighbour before, enum neighbour after)
{
    switch (assertion) {
    case LINE_START: return before == EDGE || before == LINE_BREAK;
    case LINE_END: return after == EDGE || after == LINE_BREAK;
    case TEXT_START: return before == EDGE || before == CUT_EDGE;
    case TEXT_END: return after == EDGE || after == CUT_EDGE;
    case WORD_START: return before != WORD_PART && after == WORD_PART;
    case WORD_END: return before == WORD_PART && after != WORD_PART;
    default: return ((before == WORD_PART) != (after == WORD_PART)) == (assertion == WORD_EDGE);
    }
}

/* The functions below give 0, REG_NOMATCH or REG_ESPACE. The automaton takes a back-reference for any text,
 * so it finds all the true matches, and perhaps others. */

/* Whether some match starts at `*from` or later. If so, moves `*from` on, but not past the first. */
int __scan_for_match(struct __expression *expression, struct subject subject, const char **from);
/* Finds the end of the longest match that starts at `start`. */
int __scan_longest(struct __expression *expression, struct subject subject, const char *start, const char **end);
void __free_automaton(struct automaton *automaton);

/* Fills the slots, with offsets in the subject, for the longest match from `start` that ends by `limit`. */
int __backtrack(const struct __expression *expression, struct subject subject, const char *start, const char *limit,
                int *slots);
