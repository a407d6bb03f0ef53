/* The two locales, "C" and "C.UTF-8", which differ only in how bytes make characters. */
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

enum locale { UNKNOWN_LOCALE, PLAIN, UTF8 };

static const char *const category_names[LC_ALL] = {"LC_CTYPE",   "LC_NUMERIC",  "LC_TIME",
                                                   "LC_COLLATE", "LC_MONETARY", "LC_MESSAGES"};
static bool is_utf8[LC_ALL];

static bool ends_in(const char *name, size_t length, const char *ending)
{
    size_t size = strlen(ending);
    return length >= size && strncasecmp(name + length - size, ending, size) == 0;
}

static const char *name_from_environment(int category)
{
    const char *variables[] = {"LC_ALL", category_names[category], "LANG"};
    for (int index = 0; index < 3; index++) {
        const char *name = getenv(variables[index]);
        if (name && *name)
            return name;
    }
    return "C";
}

/* `name` may also be what setlocale gave for LC_ALL: "LC_CTYPE=C.UTF-8;LC_NUMERIC=C;...". */
static enum locale find_locale(int category, const char *name)
{
    if (!*name)
        name = name_from_environment(category);
    const char *part = strstr(name, category_names[category]);
    if (part && strchr(part, '='))
        name = strchr(part, '=') + 1;
    size_t length = strcspn(name, ";");
    if (ends_in(name, length, ".UTF-8") || ends_in(name, length, ".utf8"))
        return UTF8;
    return (length == 1 && *name == 'C') || strcmp(name, "POSIX") == 0 ? PLAIN : UNKNOWN_LOCALE;
}

static char *name_of(int category)
{
    return is_utf8[category] ? "C.UTF-8" : "C";
}

static char *name_of_all(void)
{
    static char names[LC_ALL * sizeof "LC_MONETARY=C.UTF-8;"];
    if (!memchr(is_utf8, !is_utf8[0], LC_ALL))
        return name_of(0);
    char *end = names;
    for (int category = 0; category < LC_ALL; category++)
        end = stpcpy(stpcpy(stpcpy(stpcpy(end, category_names[category]), "="), name_of(category)), ";");
    end[-1] = 0;
    return names;
}

char *setlocale(int category, const char *name)
{
    if (category < 0 || category > LC_ALL)
        return NULL;
    int first = category == LC_ALL ? 0 : category, end = category == LC_ALL ? LC_ALL : category + 1;
    for (int index = first; name && index < end; index++)
        if (find_locale(index, name) == UNKNOWN_LOCALE)
            return NULL;
    for (int index = first; name && index < end; index++)
        is_utf8[index] = find_locale(index, name) == UTF8;
    __locale_is_utf8 = is_utf8[LC_CTYPE];
    return category == LC_ALL ? name_of_all() : name_of(category);
}

struct lconv *localeconv(void)
{
    enum { NONE = CHAR_MAX };
    static struct lconv conventions = {".", "", "", "", "", "", "", "", "", "", NONE, NONE, NONE, NONE, NONE,
                                       NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE};
    return &conventions;
}
