/* Bracket expressions, interpreted from their text. Ranges go by code point. */
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#include "characters.h"

unsigned __read_multibyte(const char **at, const char *end)
{
    wchar_t character;
    long length = mbrtowc(&character, *at, end - *at, &(mbstate_t){0});
    if (length <= 0)
        return STRAY_BYTE + (unsigned char)*(*at)++;
    *at += length;
    return character;
}

struct reader {
    const char *at, *end;
    struct bracket_syntax syntax;
    enum bracket_fault fault;
};

/* A character, or a class if that is not zero. */
struct element {
    unsigned character;
    wctype_t class;
    bool can_bound_range;
};

static struct element refuse(struct reader *reader, enum bracket_fault fault)
{
    reader->fault = fault;
    return (struct element){0};
}

static struct element class_named(struct reader *reader, const char *start, size_t length)
{
    char name[8] = "";
    if (length < sizeof name)
        memcpy(name, start, length);
    bool is_cased = strcmp(name, "upper") == 0 || strcmp(name, "lower") == 0;
    wctype_t class = wctype(is_cased && reader->syntax.ignores_case && !reader->syntax.is_shell ? "alpha" : name);
    return class ? (struct element){.class = class} : refuse(reader, UNKNOWN_CLASS);
}

/* element: character | `[:` class `:]` | `[.` character `.]` | `[=` character `=]` */
static struct element element(struct reader *reader)
{
    const char *at = reader->at, *end = reader->end;
    if (at[0] == '[' && end - at > 1 && strchr(":.=", at[1])) {
        const char *name = at + 2, *close = memmem(name, end - name, (char[]){at[1], ']'}, 2);
        if (close) {
            reader->at = close + 2;
            if (at[1] == ':')
                return class_named(reader, name, close - name);
            unsigned character = read_character(&name, end, reader->syntax.is_utf8);
            return name == close ? (struct element){character, 0, at[1] == '.'} : refuse(reader, UNKNOWN_ELEMENT);
        }
        if (!reader->syntax.is_shell)
            return refuse(reader, UNCLOSED);
    }
    if (*at == '\\' && reader->syntax.has_escapes && ++reader->at == end)
        return refuse(reader, UNCLOSED);
    return (struct element){read_character(&reader->at, end, reader->syntax.is_utf8), 0, true};
}

static bool is_at_range(const struct reader *reader)
{
    return reader->end - reader->at > 1 && reader->at[0] == '-' && reader->at[1] != ']';
}

/* As in glibc, shell patterns ignore case by lowering it, and regular expressions by raising it. */
static unsigned fold(struct bracket_syntax syntax, unsigned character)
{
    return !syntax.ignores_case ? character : syntax.is_shell ? towlower(character) : towupper(character);
}

/* term: element | element `-` element */
static bool term_matches(struct reader *reader, unsigned character)
{
    struct bracket_syntax syntax = reader->syntax;
    struct element first = element(reader), last = first;
    if (!reader->fault && is_at_range(reader) && (first.can_bound_range || !syntax.is_shell)) {
        reader->at++;
        last = element(reader);
        bool is_ordered = fold(syntax, first.character) <= fold(syntax, last.character);
        bool is_sound = first.can_bound_range && last.can_bound_range && is_ordered && !is_at_range(reader);
        if (!reader->fault && !is_sound && !syntax.is_shell)
            reader->fault = BAD_RANGE;
    }
    if (first.class)
        return iswctype(character, first.class);
    character = fold(syntax, character);
    return fold(syntax, first.character) <= character && character <= fold(syntax, last.character);
}

struct bracket __try_bracket(const char *at, const char *end, struct bracket_syntax syntax, unsigned character)
{
    bool is_negated = at < end && (*at == '^' || (*at == '!' && syntax.is_shell)), is_member = false;
    struct reader reader = {at + is_negated, end, syntax};
    do {
        if (reader.at == end)
            reader.fault = UNCLOSED;
        else
            is_member |= term_matches(&reader, character);
    } while (!reader.fault && (reader.at == end || *reader.at != ']'));
    return (struct bracket){reader.fault, is_member != is_negated, is_negated, reader.at + 1};
}
