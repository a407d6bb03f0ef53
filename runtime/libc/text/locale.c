/* The two locales, "C" and "C.UTF-8", which differ only in how bytes make characters. */
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"
#include "text.h"

enum locale { UNKNOWN_LOCALE, PLAIN, UTF8 };

static const char *const category_names[LC_ALL] = {"LC_CTYPE",   "LC_NUMERIC",  "LC_TIME",
                                                   "LC_COLLATE", "LC_MONETARY", "LC_MESSAGES"};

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
    return __global_locale.is_utf8[category] ? "C.UTF-8" : "C";
}

static char *name_of_all(void)
{
    static char names[LC_ALL * sizeof "LC_MONETARY=C.UTF-8;"];
    if (!memchr(__global_locale.is_utf8, !__global_locale.is_utf8[0], LC_ALL))
        return name_of(0);
    char *end = names;
    for (int category = 0; category < LC_ALL; category++)
        end = stpcpy(stpcpy(stpcpy(stpcpy(end, category_names[category]), "="), name_of(category)), ";");
    end[-1] = 0;
    return names;
}

/* Changes the categories in `mask`: all of them, or none if the name is unknown. */
static bool change(locale_t locale, int mask, const char *name)
{
    struct __locale changed = *locale;
    for (int category = 0; category < LC_ALL; category++) {
        if (!(mask >> category & 1))
            continue;
        enum locale found = find_locale(category, name);
        if (found == UNKNOWN_LOCALE) {
            errno = ENOENT;
            return false;
        }
        changed.is_utf8[category] = found == UTF8;
    }
    *locale = changed;
    return true;
}

char *setlocale(int category, const char *name)
{
    if (category < 0 || category > LC_ALL)
        return NULL;
    if (name && !change(&__global_locale, category == LC_ALL ? LC_ALL_MASK : 1 << category, name))
        return NULL;
    return category == LC_ALL ? name_of_all() : name_of(category);
}

locale_t duplocale(locale_t locale)
{
    locale_t copy = malloc(sizeof *copy);
    if (copy)
        *copy = locale == LC_GLOBAL_LOCALE ? __global_locale : *locale;
    return copy;
}

locale_t newlocale(int mask, const char *name, locale_t base)
{
    struct __locale fresh = {0};
    if (!name || mask < 0) {
        errno = EINVAL;
        return NULL;
    }
    return !change(base ? base : &fresh, mask, name) ? NULL : base ? base : duplocale(&fresh);
}

locale_t uselocale(locale_t locale)
{
    locale_t previous = __thread_locale ? __thread_locale : LC_GLOBAL_LOCALE;
    if (locale)
        __thread_locale = locale == LC_GLOBAL_LOCALE ? NULL : locale;
    return previous;
}

void freelocale(locale_t locale) { free(locale); }

struct lconv *localeconv(void)
{
    enum { NONE = CHAR_MAX };
    static struct lconv conventions = {".", "", "", "", "", "", "", "", "", "", NONE, NONE, NONE, NONE, NONE,
                                       NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE};
    return &conventions;
}
