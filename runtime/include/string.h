/* Strings and blocks of memory (C17 7.24, POSIX). */
#ifndef _STRING_H
#define _STRING_H

#include <bits/size_t.h>

void *memcpy(void *, const void *, size_t);
void *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t);
int memcmp(const void *, const void *, size_t);
void *memchr(const void *, int, size_t);

size_t strlen(const char *);
char *strcpy(char *, const char *);
char *strncpy(char *, const char *, size_t);
char *strcat(char *, const char *);
char *strncat(char *, const char *, size_t);
int strcmp(const char *, const char *);
int strncmp(const char *, const char *, size_t);
int strcoll(const char *, const char *);
size_t strxfrm(char *, const char *, size_t);
char *strchr(const char *, int);
char *strrchr(const char *, int);
char *strstr(const char *, const char *);
char *strpbrk(const char *, const char *);
size_t strspn(const char *, const char *);
size_t strcspn(const char *, const char *);
char *strtok(char *, const char *);
char *strerror(int);

#if defined __WITH_POSIX || defined __WITH_C23
char *strdup(const char *);
char *strndup(const char *, size_t);
void *memccpy(void *, const void *, int, size_t);
#endif

#ifdef __WITH_C23
void *memset_explicit(void *, int, size_t);
#endif

#ifdef __WITH_POSIX
#include <bits/locale_t.h>

size_t strnlen(const char *, size_t);
char *stpcpy(char *, const char *);
char *stpncpy(char *, const char *, size_t);
char *strtok_r(char *, const char *, char **);
char *strsignal(int);
int strerror_r(int, char *, size_t);
char *strerror_l(int, locale_t);
int strcoll_l(const char *, const char *, locale_t);
size_t strxfrm_l(char *, const char *, size_t, locale_t);
#endif

#ifdef __WITH_BSD
#include <strings.h>

char *strsep(char **, const char *);
size_t strlcpy(char *, const char *, size_t);
size_t strlcat(char *, const char *, size_t);
void explicit_bzero(void *, size_t);
#endif

#ifdef __WITH_GNU
void *memmem(const void *, size_t, const void *, size_t);
void *mempcpy(void *, const void *, size_t);
void *memrchr(const void *, int, size_t);
char *strchrnul(const char *, int);
char *strcasestr(const char *, const char *);
void *rawmemchr(const void *, int);
int strverscmp(const char *, const char *);
/* <libgen.h> puts POSIX's function, which may change its argument, in the place of this one. */
#ifndef basename
char *basename(const char *);
#endif

#define strndupa(string, limit) \
    __extension__({ \
        const char *__from = (string); \
        size_t __length = strnlen(__from, limit); \
        char *__copy = __builtin_alloca(__length + 1); \
        __copy[__length] = 0; \
        (char *)memcpy(__copy, __from, __length); \
    })
#define strdupa(string) strndupa(string, (size_t)-1 / 2)
#endif

#endif
