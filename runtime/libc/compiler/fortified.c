/* What glibc's headers call under _FORTIFY_SOURCE: the usual functions, told the room at their target. */
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <unistd.h>
#include <wchar.h>

#include "format.h"
#include "kernel.h"

_Noreturn void __chk_fail(void)
{
    __fatal("*** buffer overflow detected ***: terminated");
}

static size_t fitting(size_t size, size_t room)
{
    if (size > room)
        __chk_fail();
    return size;
}

/* For the functions whose parameters are a target, a source and a size. */
#define SIZED(result, name, target, source) \
    result __##name##_chk(target to, source from, size_t size, size_t room) \
    { \
        return name(to, from, fitting(size, room)); \
    }

SIZED(void *, memcpy, void *, const void *)
SIZED(void *, memmove, void *, const void *)
SIZED(void *, mempcpy, void *, const void *)
SIZED(void *, memset, void *, int)
SIZED(char *, strncpy, char *, const char *)
SIZED(char *, stpncpy, char *, const char *)
SIZED(size_t, strlcpy, char *, const char *)
SIZED(size_t, strlcat, char *, const char *)
SIZED(wchar_t *, wmemcpy, wchar_t *, const wchar_t *)
SIZED(wchar_t *, wmemmove, wchar_t *, const wchar_t *)
SIZED(wchar_t *, wmemset, wchar_t *, wchar_t)
SIZED(wchar_t *, wcsncpy, wchar_t *, const wchar_t *)
SIZED(size_t, mbstowcs, wchar_t *, const char *)
SIZED(size_t, wcstombs, char *, const wchar_t *)
SIZED(ssize_t, read, int, void *)
SIZED(ssize_t, readlink, const char *, char *)

/* For those that copy a string; `needed` counts all but its end. */
#define ENDED(name, type, needed) \
    type *__##name##_chk(type *to, const type *from, size_t room) \
    { \
        fitting(needed + 1, room); \
        return name(to, from); \
    }

ENDED(strcpy, char, strlen(from))
ENDED(stpcpy, char, strlen(from))
ENDED(strcat, char, strlen(to) + strlen(from))
ENDED(wcscpy, wchar_t, wcslen(from))
ENDED(wcscat, wchar_t, wcslen(to) + wcslen(from))

char *__strncat_chk(char *to, const char *from, size_t limit, size_t room)
{
    fitting(strlen(to) + strnlen(from, limit) + 1, room);
    return strncat(to, from, limit);
}

void __explicit_bzero_chk(void *bytes, size_t size, size_t room) { explicit_bzero(bytes, fitting(size, room)); }
char *__getcwd_chk(char *path, size_t size, size_t room) { return getcwd(path, fitting(size, room)); }
char *__fgets_chk(char *line, size_t room, int size, FILE *stream) { return fgets(line, fitting(size, room), stream); }
long __fdelt_chk(long descriptor) { return fitting(descriptor, FD_SETSIZE - 1) / LONG_BIT; }
int __open_2(const char *path, int flags) { return open(path, flags); }
int __open64_2(const char *path, int flags) { return open(path, flags); }
int __openat_2(int directory, const char *path, int flags) { return openat(directory, path, flags); }
_Noreturn void __longjmp_chk(sigjmp_buf place, int value) { siglongjmp(place, value); }

size_t __fread_chk(void *items, size_t room, size_t size, size_t count, FILE *stream)
{
    return size ? fread(items, size, fitting(count, room / size), stream) : 0;
}

ssize_t __pread_chk(int descriptor, void *bytes, size_t size, off_t offset, size_t room)
{
    return pread(descriptor, bytes, fitting(size, room), offset);
}

int __poll_chk(struct pollfd *requests, nfds_t count, int timeout, size_t room)
{
    return poll(requests, fitting(count, room / sizeof *requests), timeout);
}

char *__realpath_chk(const char *path, char *resolved, size_t room)
{
    fitting(PATH_MAX, room);
    return realpath(path, resolved);
}

/* Defines both forms of a printf function, from its parameters before the format. */
#define FORMATTED(name, character, call, ...) \
    int __v##name##_chk(__VA_ARGS__, const character *format, va_list arguments) { return call; } \
    int __##name##_chk(__VA_ARGS__, const character *format, ...) { RETURN_WITH_ARGUMENTS(call); }

static int ending_within(int length, size_t room)
{
    fitting(length + 1L, room);
    return length;
}

FORMATTED(printf, char, vprintf(format, arguments), int level)
FORMATTED(fprintf, char, vfprintf(stream, format, arguments), FILE *stream, int level)
FORMATTED(dprintf, char, vdprintf(descriptor, format, arguments), int descriptor, int level)
FORMATTED(asprintf, char, vasprintf(text, format, arguments), char **text, int level)
FORMATTED(sprintf, char, ending_within(vsnprintf(text, room, format, arguments), room), char *text, int level,
          size_t room)
FORMATTED(snprintf, char, vsnprintf(text, fitting(size, room), format, arguments), char *text, size_t size, int level,
          size_t room)
FORMATTED(wprintf, wchar_t, vwprintf(format, arguments), int level)
FORMATTED(fwprintf, wchar_t, vfwprintf(stream, format, arguments), FILE *stream, int level)
FORMATTED(swprintf, wchar_t, vswprintf(text, fitting(size, room), format, arguments), wchar_t *text, size_t size,
          int level, size_t room)
