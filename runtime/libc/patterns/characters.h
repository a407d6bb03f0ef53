/* What shell patterns and regular expressions share: reading characters, and bracket expressions. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* In UTF-8, a byte that starts no character is read as this plus its value. */
enum { STRAY_BYTE = 0x110000 };

unsigned __read_multibyte(const char **at, const char *end);

/* Reads the character at `*at`, which is before `end`, and moves past it. */
static inline unsigned read_character(const char **at, const char *end, bool is_utf8)
{
    return is_utf8 && (**at & 0x80) ? __read_multibyte(at, end) : (unsigned char)*(*at)++;
}

struct bracket_syntax {
    bool is_utf8, ignores_case;
    /* A shell pattern also negates with `!`, and takes a faulty range for an empty one. */
    bool is_shell, has_escapes;
};

enum bracket_fault { NO_FAULT, UNCLOSED, UNKNOWN_CLASS, UNKNOWN_ELEMENT, BAD_RANGE };

struct bracket {
    enum bracket_fault fault;
    bool matches, is_negated;
    const char *after;
};

/* Reads the bracket expression whose `[` is just before `at`, and tries a character against it. */
struct bracket __try_bracket(const char *at, const char *end, struct bracket_syntax syntax, unsigned character);
