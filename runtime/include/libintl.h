/* Translating messages. Neither locale has translations, so each message stands for itself. */
#ifndef _LIBINTL_H
#define _LIBINTL_H

#include <locale.h>

#define __TRANSLATES(argument) __attribute__((__format_arg__(argument)))

char *gettext(const char *) __TRANSLATES(1);
char *dgettext(const char *, const char *) __TRANSLATES(2);
char *dcgettext(const char *, const char *, int) __TRANSLATES(2);
char *ngettext(const char *, const char *, unsigned long) __TRANSLATES(1) __TRANSLATES(2);
char *dngettext(const char *, const char *, const char *, unsigned long) __TRANSLATES(2) __TRANSLATES(3);
char *dcngettext(const char *, const char *, const char *, unsigned long, int) __TRANSLATES(2) __TRANSLATES(3);
char *textdomain(const char *);
char *bindtextdomain(const char *, const char *);
char *bind_textdomain_codeset(const char *, const char *);

#endif
