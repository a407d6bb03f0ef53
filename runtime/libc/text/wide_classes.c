/* Classes, cases and widths of wide characters. Beyond ASCII they exist only in UTF-8, and come from tables
 * that build/unicode.rs derives from Unicode's data. */
#include <ctype.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#include "system.h"
#include "text.h"

enum kind { UNASSIGNED, CONTROL, SEPARATOR, BLANK, LETTER, SYMBOL };
enum { KIND_MASK = 7, UPPER_CASE = 8, LOWER_CASE = 16, WIDTH_SHIFT = 5, START_SHIFT = 8 };

/* The characters from `start` to the start of the next run share these properties. */
#define RUN(start, kind, width, is_upper, is_lower) \
    (start << START_SHIFT | width << WIDTH_SHIFT | is_lower * LOWER_CASE | is_upper * UPPER_CASE | kind)

/* Every `stride`th character from `first` to `first + span` is `distance` from its other case. */
struct case_run {
    unsigned first;
    unsigned short span, stride;
    int distance;
};

#include "unicode_tables.h"

static unsigned properties_of(wint_t character)
{
    if (!locale_is_utf8())
        return UNASSIGNED;
    const unsigned *run = property_runs;
    for (size_t count = COUNT(property_runs); count > 1; count -= count / 2)
        run += run[count / 2] >> START_SHIFT <= character ? count / 2 : 0;
    return *run;
}

static wint_t change_case(wint_t character, const struct case_run *run, size_t count)
{
    if (!locale_is_utf8())
        return character;
    for (; count > 1; count -= count / 2)
        run += run[count / 2].first <= character ? count / 2 : 0;
    unsigned offset = character - run->first;
    return offset <= run->span && offset % run->stride == 0 ? character + run->distance : character;
}

#define CLASS(name, condition) \
    int isw##name(wint_t character) \
    { \
        if (character < 128) \
            return is##name(character); \
        unsigned properties = properties_of(character), kind = properties & KIND_MASK; \
        return kind != UNASSIGNED && (condition); \
    }

CLASS(alnum, kind == LETTER)
CLASS(alpha, kind == LETTER)
CLASS(blank, kind == BLANK)
CLASS(cntrl, kind == CONTROL || kind == SEPARATOR)
CLASS(graph, kind >= LETTER)
CLASS(lower, properties & LOWER_CASE)
CLASS(print, kind >= BLANK)
CLASS(punct, kind == SYMBOL)
CLASS(space, kind == BLANK || kind == SEPARATOR)
CLASS(upper, properties & UPPER_CASE)

int iswdigit(wint_t character) { return isdigit(character); }
int iswxdigit(wint_t character) { return character < 128 && isxdigit(character); }

wint_t towlower(wint_t character)
{
    return character < 128 ? (wint_t)tolower(character) : change_case(character, lowering_runs, COUNT(lowering_runs));
}

wint_t towupper(wint_t character)
{
    return character < 128 ? (wint_t)toupper(character) : change_case(character, raising_runs, COUNT(raising_runs));
}

int wcwidth(wchar_t character)
{
    if ((wint_t)character < 128)
        return isprint(character) ? 1 : character ? -1 : 0;
    unsigned properties = properties_of(character);
    return (properties & KIND_MASK) >= BLANK ? (int)(properties >> WIDTH_SHIFT & 3) : -1;
}

int wcswidth(const wchar_t *string, size_t most)
{
    int total = 0;
    for (; most && *string; most--, string++) {
        int width = wcwidth(*string);
        if (width < 0)
            return -1;
        total += width;
    }
    return total;
}

wctype_t wctype(const char *name)
{
    static const struct {
        char name[8];
        int (*test)(wint_t);
    } classes[] = {
        {"alnum", iswalnum}, {"alpha", iswalpha}, {"blank", iswblank}, {"cntrl", iswcntrl},
        {"digit", iswdigit}, {"graph", iswgraph}, {"lower", iswlower}, {"print", iswprint},
        {"punct", iswpunct}, {"space", iswspace}, {"upper", iswupper}, {"xdigit", iswxdigit},
    };
    for (size_t index = 0; index < COUNT(classes); index++)
        if (strcmp(name, classes[index].name) == 0)
            return (wctype_t)classes[index].test;
    return 0;
}

wctrans_t wctrans(const char *name)
{
    return (wctrans_t)(strcmp(name, "tolower") == 0 ? towlower : strcmp(name, "toupper") == 0 ? towupper : NULL);
}

int iswctype(wint_t character, wctype_t class) { return class && ((int (*)(wint_t))class)(character); }
wint_t towctrans(wint_t character, wctrans_t map) { return map ? ((wint_t (*)(wint_t))map)(character) : character; }
