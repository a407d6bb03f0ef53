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

/* Replaces the XXXXXX that ends `template` until `claim` does not say that the name exists. */
static int try_names(char *template, long claim(const char *path))
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    size_t length = strlen(template);
    if (length < 6 || strcmp(template + length - 6, "XXXXXX") != 0)
        return fail(EINVAL);
    long result = -EEXIST;
    for (unsigned long attempt = 0; attempt < TMP_MAX && result == -EEXIST; attempt++) {
        unsigned long bits = attempt;
        kernel(SYS_getrandom, &bits, sizeof bits, 0);
        for (char *letter = template + length - 6; *letter; letter++, bits /= sizeof letters - 1)
            *letter = letters[bits % (sizeof letters - 1)];
        result = claim(template);
    }
    return __check_result(result);
}

static long create_file(const char *path) { return kernel(SYS_open, path, O_RDWR | O_CREAT | O_EXCL, 0600); }
static long create_directory(const char *path) { return kernel(SYS_mkdir, path, 0700); }
static long check_unused(const char *path) { return kernel(SYS_access, path, 0) == 0 ? -EEXIST : 0; }

int mkstemp(char *template) { return try_names(template, create_file); }
char *mkdtemp(char *template) { return try_names(template, create_directory) < 0 ? NULL : template; }

char *tmpnam(char *path)
{
    static char shared[L_tmpnam];
    path = strcpy(path ? path : shared, P_tmpdir "/fileXXXXXX");
    return try_names(path, check_unused) < 0 ? NULL : path;
}

FILE *tmpfile(void)
{
    char path[] = P_tmpdir "/fileXXXXXX";
    int descriptor = try_names(path, create_file);
    if (descriptor < 0)
        return NULL;
    kernel(SYS_unlink, path);
    FILE *stream = __adopt_descriptor(descriptor, O_RDWR);
    if (!stream)
        kernel(SYS_close, descriptor);
    return stream;
}
