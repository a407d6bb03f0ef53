/* Removing and renaming files, and making temporary ones. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "stream.h"

int remove(const char *path)
{
    long result = kernel(SYS_unlink, path);
    return __check_result(result == -EISDIR ? kernel(SYS_rmdir, path) : result);
}

int rename(const char *from, const char *to)
{
    return checked(SYS_rename, from, to);
}

int renameat(int from_directory, const char *from, int to_directory, const char *to)
{
    return checked(SYS_renameat, from_directory, from, to_directory, to);
}

/* Replaces the XXXXXX before the suffix of `template` until `claim` does not say that the name exists. */
static int try_names(char *template, int suffix_length, long claim(const char *path, int flags), int flags)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    long start = (long)strlen(template) - suffix_length - 6;
    if (suffix_length < 0 || start < 0 || memcmp(template + start, "XXXXXX", 6) != 0)
        return fail(EINVAL);
    long result = -EEXIST;
    for (unsigned long attempt = 0; attempt < TMP_MAX && result == -EEXIST; attempt++) {
        unsigned long bits = attempt;
        kernel(SYS_getrandom, &bits, sizeof bits, 0);
        for (int index = 0; index < 6; index++, bits /= sizeof letters - 1)
            template[start + index] = letters[bits % (sizeof letters - 1)];
        result = claim(template, flags);
    }
    return __check_result(result);
}

static long create_file(const char *path, int flags)
{
    return kernel(SYS_open, path, (flags & ~O_ACCMODE) | O_RDWR | O_CREAT | O_EXCL, 0600);
}

static long create_directory(const char *path, int flags) { return kernel(SYS_mkdir, path, 0700); }
static long check_unused(const char *path, int flags) { return kernel(SYS_access, path, 0) == 0 ? -EEXIST : 0; }

int mkstemp(char *template) { return try_names(template, 0, create_file, 0); }
int mkostemp(char *template, int flags) { return try_names(template, 0, create_file, flags); }
int mkstemps(char *template, int suffix_length) { return try_names(template, suffix_length, create_file, 0); }
int mkostemps(char *template, int suffix, int flags) { return try_names(template, suffix, create_file, flags); }
char *mkdtemp(char *template) { return try_names(template, 0, create_directory, 0) < 0 ? NULL : template; }

char *mktemp(char *template)
{
    if (try_names(template, 0, check_unused, 0) < 0)
        *template = 0;
    return template;
}

char *tempnam(const char *directory, const char *prefix)
{
    const char *choices[] = {secure_getenv("TMPDIR"), directory, P_tmpdir}, **choice = choices;
    while (choice < choices + 2 && (!*choice || kernel(SYS_access, *choice, 0) != 0))
        choice++;
    char *path;
    if (asprintf(&path, "%s/%.5sXXXXXX", *choice, prefix && *prefix ? prefix : "file") < 0)
        return NULL;
    if (try_names(path, 0, check_unused, 0) == 0)
        return path;
    free(path);
    return NULL;
}

char *tmpnam(char *path)
{
    static char shared[L_tmpnam];
    path = strcpy(path ? path : shared, P_tmpdir "/fileXXXXXX");
    return try_names(path, 0, check_unused, 0) < 0 ? NULL : path;
}

FILE *tmpfile(void)
{
    char path[] = P_tmpdir "/fileXXXXXX";
    int descriptor = try_names(path, 0, create_file, 0);
    if (descriptor < 0)
        return NULL;
    kernel(SYS_unlink, path);
    FILE *stream = __adopt_descriptor(descriptor, O_RDWR);
    if (!stream)
        kernel(SYS_close, descriptor);
    return stream;
}
