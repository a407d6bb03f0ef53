/* Classes of wide characters. Only ASCII has letters; in UTF-8, the other characters are printable. */
#include <ctype.h>
#include <string.h>
#include <wctype.h>

#include "text.h"

#define AS_IN_ASCII(class) int isw##class(wint_t character) { return character < 128 && is##class(character); }

AS_IN_ASCII(alnum) AS_IN_ASCII(alpha) AS_IN_ASCII(blank) AS_IN_ASCII(cntrl) AS_IN_ASCII(digit)
AS_IN_ASCII(lower) AS_IN_ASCII(punct) AS_IN_ASCII(space) AS_IN_ASCII(upper) AS_IN_ASCII(xdigit)

int iswprint(wint_t character)
{
    if (character < 128)
        return isprint(character);
    return locale_is_utf8() && character >= 0xa0 && character < 0x110000 && character >> 11 != 0xd800 >> 11;
}

int iswgraph(wint_t character) { return character != ' ' && iswprint(character); }
wint_t towlower(wint_t character) { return iswupper(character) ? character | 32 : character; }
wint_t towupper(wint_t character) { return iswlower(character) ? character & ~32 : character; }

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
    for (size_t index = 0; index < sizeof classes / sizeof classes[0]; index++)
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
