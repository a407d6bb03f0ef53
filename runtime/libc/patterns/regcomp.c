/* Compiles basic and extended regular expressions, with GNU's escapes, by recursive descent.
 *
 * There is no tree. Each production leaves its code at the end of the program, and an operator that follows
 * wraps or copies that code. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "expression.h"
#include "text.h"

enum { MOST_INSTRUCTIONS = 1 << 22, MOST_DEPTH = 1000, UNBOUNDED = -1 };

struct parser {
    struct __expression *expression;
    const char *at, *end;
    bool is_extended;
    int capacity, depth, group_count, loop_count;
    /* A bit for each group that a back-reference may name here. */
    unsigned closed_groups;
    int error;
};

/* Keeps the first error, and ends the parse by skipping the rest of the pattern. */
static void refuse(struct parser *parser, int error)
{
    parser->error = parser->error ? parser->error : error;
    parser->at = parser->end;
}

/* Opens a gap of `count` instructions at `place`. */
static bool make_room(struct parser *parser, int place, int count)
{
    struct __expression *expression = parser->expression;
    int length = expression->length + count;
    if (length > MOST_INSTRUCTIONS)
        refuse(parser, REG_ESIZE);
    if (!parser->error && length > parser->capacity) {
        struct instruction *larger = reallocarray(expression->program, parser->capacity = 2 * length, sizeof *larger);
        if (larger)
            expression->program = larger;
        else
            refuse(parser, REG_ESPACE);
    }
    if (parser->error)
        return false;
    struct instruction *gap = expression->program + place;
    memmove(gap + count, gap, (expression->length - place) * sizeof *gap);
    expression->length = length;
    return true;
}

static int here(const struct parser *parser) { return parser->expression->length; }

static void insert(struct parser *parser, int place, struct instruction instruction)
{
    if (make_room(parser, place, 1))
        parser->expression->program[place] = instruction;
}

static void emit(struct parser *parser, enum operation operation, int value)
{
    insert(parser, here(parser), (struct instruction){operation, value});
}

/* The length of an operator if it is next. A basic expression has a backslash before all but `*`. */
static int operator_length(const struct parser *parser, char symbol)
{
    if (parser->is_extended || symbol == '*')
        return parser->at[0] == symbol;
    return parser->at[0] == '\\' && parser->at[1] == symbol ? 2 : 0;
}

static bool accept(struct parser *parser, char symbol)
{
    int length = operator_length(parser, symbol);
    parser->at += length;
    return length;
}

static bool is_at_branch_end(const struct parser *parser)
{
    return parser->at == parser->end || operator_length(parser, '|') || (parser->depth && operator_length(parser, ')'));
}

/* Emits the bracket expression whose `[` is before `start`, and gives its end. */
static const char *emit_set(struct parser *parser, const char *start, const char *end, bool may_take_newline)
{
    static const int errors[] = {[NO_FAULT] = REG_ESPACE, [UNCLOSED] = REG_EBRACK, [UNKNOWN_CLASS] = REG_ECTYPE,
                                 [UNKNOWN_ELEMENT] = REG_ECOLLATE, [BAD_RANGE] = REG_ERANGE};
    struct __expression *expression = parser->expression;
    struct bracket bracket = __try_bracket(start, end, expression->syntax, 0);
    struct set *sets = bracket.fault ? NULL : reallocarray(expression->sets, expression->set_count + 1, sizeof *sets);
    if (!sets) {
        refuse(parser, start + bracket.is_negated == end ? REG_BADPAT : errors[bracket.fault]);
        return parser->end;
    }
    struct set set = {.start = start, .end = bracket.after};
    for (unsigned character = 0; character < 256; character++)
        if (character != '\n' || !bracket.is_negated || may_take_newline)
            set.members[character / 64] |=
                (uint64_t)__try_bracket(start, end, expression->syntax, character).matches << character % 64;
    sets[expression->set_count] = set;
    expression->sets = sets;
    emit(parser, SET, expression->set_count++);
    return parser->error ? parser->end : bracket.after;
}

static void literal(struct parser *parser)
{
    struct bracket_syntax syntax = parser->expression->syntax;
    unsigned character = read_character(&parser->at, parser->end, syntax.is_utf8);
    emit(parser, CHARACTER, syntax.ignores_case ? towupper(character) : character);
}

/* escape: `\` (digit | `w` | `W` | `s` | `S` | character) */
static void escape(struct parser *parser)
{
    static const char letters[] = "wWsS";
    static const char *const classes[] = {"_[:alnum:]]", "^_[:alnum:]]", "[:space:]]", "^[:space:]]"};
    char letter = *++parser->at;
    if (!letter) {
        refuse(parser, REG_EESCAPE);
    } else if (strchr(letters, letter)) {
        const char *class = classes[strchr(letters, letter) - letters];
        parser->at++;
        emit_set(parser, class, class + strlen(class), true);
    } else if (letter >= '1' && letter <= '9') {
        parser->at++;
        parser->expression->has_back_references = true;
        emit(parser, BACK_REFERENCE, letter - '0');
        if (!(parser->closed_groups >> (letter - '0') & 1))
            refuse(parser, REG_ESUBREG);
    } else {
        literal(parser);
    }
}

static void alternatives(struct parser *parser);

/* group: `(` alternatives `)` */
static void group(struct parser *parser)
{
    int number = ++parser->group_count;
    emit(parser, SAVE, 2 * number);
    if (++parser->depth > MOST_DEPTH)
        refuse(parser, REG_ESIZE);
    alternatives(parser);
    parser->depth--;
    if (!accept(parser, ')'))
        refuse(parser, REG_EPAREN);
    emit(parser, SAVE, 2 * number + 1);
    parser->closed_groups |= number <= 9 ? 1 << number : 0;
}

/* atom: group | bracket-expression | `.` | escape | character
 * An operator with nothing to repeat is an ordinary character, in a basic expression only. */
static void atom(struct parser *parser)
{
    if (accept(parser, '(')) {
        group(parser);
    } else if (operator_length(parser, '{') || (parser->is_extended && strchr("*+?", *parser->at))) {
        refuse(parser, REG_BADRPT);
    } else if (!parser->is_extended && accept(parser, ')')) {
        refuse(parser, REG_EPAREN);
    } else if (*parser->at == '[') {
        parser->at = emit_set(parser, parser->at + 1, parser->end, !(parser->expression->flags & REG_NEWLINE));
    } else if (*parser->at == '.') {
        parser->at++;
        emit(parser, ANY, 0);
    } else if (*parser->at == '\\') {
        escape(parser);
    } else {
        literal(parser);
    }
}

/* anchor: `^` | `$` | `\` (`` ` `` | `'` | `<` | `>` | `b` | `B`)
 * In a basic expression, `^` and `$` are anchors only at the ends of a branch. */
static bool anchor(struct parser *parser, bool is_first)
{
    static const char escapes[] = "`'<>bB";
    const char *at = parser->at, *escaped = at[0] == '\\' && at[1] ? strchr(escapes, at[1]) : NULL;
    parser->at += escaped ? 2 : 1;
    if (escaped) {
        emit(parser, ASSERT, TEXT_START + (escaped - escapes));
    } else if (*at == '^' && (parser->is_extended || is_first)) {
        emit(parser, ASSERT, LINE_START);
    } else if (*at == '$' && (parser->is_extended || is_at_branch_end(parser))) {
        emit(parser, ASSERT, LINE_END);
    } else {
        parser->at = at;
        return false;
    }
    return parser->expression->has_assertions = true;
}

struct bounds {
    int least, most;
};

static int count_or(struct parser *parser, int absent)
{
    if (!isdigit(*parser->at))
        return absent;
    int count = 0;
    for (; isdigit(*parser->at); parser->at++)
        count = count > RE_DUP_MAX ? count : count * 10 + (*parser->at - '0');
    return count;
}

/* interval: `{` count `}` | `{` [count] `,` [count] `}` */
static struct bounds interval(struct parser *parser)
{
    const char *start = parser->at;
    struct bounds bounds;
    bounds.least = bounds.most = count_or(parser, 0);
    if (*parser->at == ',') {
        parser->at++;
        bounds.most = count_or(parser, UNBOUNDED);
    }
    if (parser->at == start || !accept(parser, '}'))
        refuse(parser, strstr(parser->at, parser->is_extended ? "}" : "\\}") ? REG_BADBR : REG_EBRACE);
    else if (bounds.most != UNBOUNDED && bounds.least > bounds.most)
        refuse(parser, REG_BADBR);
    else if (bounds.least > RE_DUP_MAX || bounds.most > RE_DUP_MAX)
        refuse(parser, REG_ESIZE);
    return bounds;
}

/* Repeats the code from `start` on. So x{2,4} becomes xx(x(x)?)?, and x{2,} becomes xx+. */
static void repeat(struct parser *parser, int start, struct bounds bounds)
{
    struct __expression *expression = parser->expression;
    int size = here(parser) - start, copies = bounds.most != UNBOUNDED ? bounds.most : bounds.least ? bounds.least : 1;
    int last = start;
    if (copies == 0)
        expression->length = start;
    for (int copy = 1; copy < copies; copy++) {
        if (copy >= bounds.least)
            insert(parser, here(parser), (struct instruction){SPLIT, .offset = (copies - copy) * (size + 1)});
        last = here(parser);
        if (make_room(parser, last, size))
            memcpy(expression->program + last, expression->program + start, size * sizeof *expression->program);
    }
    if (bounds.most == UNBOUNDED) {
        int loop = parser->loop_count++;
        insert(parser, last, (struct instruction){ENTER_LOOP, loop});
        insert(parser, here(parser), (struct instruction){REPEAT, loop, -size});
    }
    if (bounds.least == 0 && copies > 0)
        insert(parser, start, (struct instruction){SPLIT, .offset = here(parser) - start + 1});
}

/* piece: atom {`*` | `+` | `?` | interval} */
static void piece(struct parser *parser)
{
    int start = here(parser);
    atom(parser);
    for (;;) {
        if (accept(parser, '*'))
            repeat(parser, start, (struct bounds){0, UNBOUNDED});
        else if (accept(parser, '+'))
            repeat(parser, start, (struct bounds){1, UNBOUNDED});
        else if (accept(parser, '?'))
            repeat(parser, start, (struct bounds){0, 1});
        else if (accept(parser, '{'))
            repeat(parser, start, interval(parser));
        else
            return;
        if (!parser->is_extended && (operator_length(parser, '*') || operator_length(parser, '{')))
            refuse(parser, REG_BADRPT);
    }
}

/* branch: {anchor | piece} */
static void branch(struct parser *parser)
{
    for (bool is_first = true; !is_at_branch_end(parser); is_first = false)
        if (!anchor(parser, is_first))
            piece(parser);
}

/* alternatives: branch {`|` branch} */
static void alternatives(struct parser *parser)
{
    unsigned closed_before = parser->closed_groups, closed_in_others = 0;
    /* Until the end is known, each jump to it holds the place of the jump before. */
    int start = here(parser), jump = -1;
    for (branch(parser); accept(parser, '|'); branch(parser)) {
        insert(parser, start, (struct instruction){SPLIT, .offset = here(parser) - start + 2});
        emit(parser, JUMP, jump);
        start = here(parser);
        jump = start - 1;
        closed_in_others |= parser->closed_groups;
        parser->closed_groups = closed_before;
    }
    parser->closed_groups |= closed_in_others;
    for (; jump >= 0 && !parser->error; jump = parser->expression->program[jump].value)
        parser->expression->program[jump].offset = here(parser) - jump;
}

int regcomp(regex_t *compiled, const char *pattern, int flags)
{
    size_t length = strlen(pattern);
    struct __expression *expression = calloc(1, sizeof *expression + length + 1);
    *compiled = (regex_t){expression};
    if (!expression)
        return REG_ESPACE;
    expression->flags = flags;
    expression->syntax = (struct bracket_syntax){.is_utf8 = locale_is_utf8(), .ignores_case = flags & REG_ICASE};
    pattern = strcpy(expression->pattern, pattern);
    struct parser parser = {expression, pattern, pattern + length, flags & REG_EXTENDED};
    alternatives(&parser);
    emit(&parser, MATCH, 0);
    if (parser.error) {
        regfree(compiled);
        return parser.error;
    }
    compiled->re_nsub = parser.group_count;
    int group_slots = 2 * (parser.group_count + 1);
    expression->slot_count = group_slots + parser.loop_count;
    for (struct instruction *at = expression->program; at->operation != MATCH; at++)
        if (at->operation == ENTER_LOOP || at->operation == REPEAT)
            at->value += group_slots;
    return 0;
}

void regfree(regex_t *compiled)
{
    struct __expression *expression = compiled->__compiled;
    if (!expression)
        return;
    __free_automaton(expression->automaton);
    free(expression->program);
    free(expression->sets);
    free(expression);
    compiled->__compiled = NULL;
}

/* The texts are the ones that programs' tests expect on Linux. */
size_t regerror(int error, const regex_t *compiled, char *text, size_t room)
{
    static const char *const messages[] = {
        "Success", "No match", "Invalid regular expression", "Invalid collation character",
        "Invalid character class name", "Trailing backslash", "Invalid back reference",
        "Unmatched [, [^, [:, [., or [=", "Unmatched ( or \\(", "Unmatched \\{", "Invalid content of \\{\\}",
        "Invalid range end", "Memory exhausted", "Invalid preceding regular expression",
        "Premature end of regular expression", "Regular expression too big", "Unmatched ) or \\)",
    };
    return strxfrm(text, error >= 0 && error <= REG_ERPAREN ? messages[error] : "Unknown error", room) + 1;
}
