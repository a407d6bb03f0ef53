/* <libintl.h> in locales that have no translations. Only the names of domains and their bindings are kept. */
#include <libintl.h>
#include <stdlib.h>
#include <string.h>

#include "lock.h"

char *gettext(const char *message) { return (char *)message; }
char *dgettext(const char *domain, const char *message) { return (char *)message; }
char *dcgettext(const char *domain, const char *message, int category) { return (char *)message; }
char *ngettext(const char *one, const char *many, unsigned long count) { return (char *)(count == 1 ? one : many); }

char *dngettext(const char *domain, const char *one, const char *many, unsigned long count)
{
    return ngettext(one, many, count);
}

char *dcngettext(const char *domain, const char *one, const char *many, unsigned long count, int category)
{
    return ngettext(one, many, count);
}

struct setting {
    struct setting *next;
    char *value;
    char domain[];
};

/* Gives a domain's value in a list, after changing it if `value` is not null. Callers may keep old values. */
static char *update(struct setting **list, const char *domain, const char *value, char *usual)
{
    static int settings_lock;
    lock(&settings_lock);
    struct setting *setting = *list;
    while (setting && strcmp(setting->domain, domain) != 0)
        setting = setting->next;
    if (value && (!setting || strcmp(setting->value, value) != 0)) {
        usual = NULL;
        if ((setting = malloc(sizeof *setting + strlen(domain) + strlen(value) + 2))) {
            setting->value = strcpy(stpcpy(setting->domain, domain) + 1, value);
            setting->next = *list;
            *list = setting;
        }
    }
    unlock(&settings_lock);
    return setting ? setting->value : usual;
}

char *textdomain(const char *domain)
{
    static struct setting *current;
    return update(&current, "", domain && !*domain ? "messages" : domain, "messages");
}

char *bindtextdomain(const char *domain, const char *directory)
{
    static struct setting *directories;
    return domain && *domain ? update(&directories, domain, directory, "/usr/share/locale") : NULL;
}

char *bind_textdomain_codeset(const char *domain, const char *encoding)
{
    static struct setting *encodings;
    return domain && *domain ? update(&encodings, domain, encoding, NULL) : NULL;
}
