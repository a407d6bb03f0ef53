/* Taking paths apart, and making them absolute. */
#include <libgen.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "kernel.h"
#include "system.h"

enum { MOST_LINKS = 40 };

char *getcwd(char *path, size_t size)
{
    char whole[PATH_MAX];
    if (path && size == 0) {
        errno = EINVAL;
        return NULL;
    }
    if (checked(SYS_getcwd, whole, size && size < sizeof whole ? size : sizeof whole) < 0)
        return NULL;
    if (!path && !(path = malloc(size ? size : strlen(whole) + 1)))
        return NULL;
    return strcpy(path, whole);
}

/* The start of the run of slashes, or of other characters, that ends at `end`. It stops short of `path`. */
static char *skip_back(char *path, char *end, bool over_slashes)
{
    while (end > path + over_slashes && (end[-1] == '/') == over_slashes)
        end--;
    return end;
}

char *basename(char *path)
{
    if (!path || !*path)
        return ".";
    char *end = skip_back(path, strchr(path, 0), true), *start = skip_back(path, end, false);
    if (*end)
        *end = 0;
    return start == end ? path : start;
}

char *dirname(char *path)
{
    char *last = path ? skip_back(path, skip_back(path, strchr(path, 0), true), false) : NULL;
    if (last == path)
        return ".";
    *skip_back(path, last, true) = 0;
    return path;
}

/* Puts the target of the link at `link` before `rest`, in `pending`. */
static int expand_link(const char *link, char pending[PATH_MAX], const char *rest)
{
    char target[PATH_MAX];
    long length = checked(SYS_readlink, link, target, sizeof target);
    if (length < 0)
        return -1;
    if (length + strlen(rest) >= PATH_MAX)
        return fail(ENAMETOOLONG);
    memmove(pending + length, rest, strlen(rest) + 1);
    memcpy(pending, target, length);
    return 0;
}

/* Moves the parts of `pending` to the end of `resolved`, in which the root is empty. */
static int resolve(char resolved[PATH_MAX], char pending[PATH_MAX])
{
    char *end = strchr(resolved, 0);
    int links = 0;
    for (const char *at = pending; *(at += strspn(at, "/"));) {
        const char *part = at;
        size_t length = strcspn(at, "/");
        at += length;
        if (length <= 2 && memcmp(part, "..", length) == 0) {
            if (length == 2 && end != resolved)
                *(end = strrchr(resolved, '/')) = 0;
            continue;
        }
        if (end - resolved + length + 1 >= PATH_MAX)
            return fail(ENAMETOOLONG);
        char *parent_end = end;
        *end = '/';
        *(end = mempcpy(end + 1, part, length)) = 0;
        struct stat status;
        if (checked(SYS_lstat, resolved, &status) < 0)
            return -1;
        if (S_ISLNK(status.st_mode)) {
            if (++links > MOST_LINKS)
                return fail(ELOOP);
            if (expand_link(resolved, pending, at) < 0)
                return -1;
            at = pending;
            *(end = *at == '/' ? resolved : parent_end) = 0;
        } else if (*at && !S_ISDIR(status.st_mode)) {
            return fail(ENOTDIR);
        }
    }
    return 0;
}

char *realpath(const char *path, char *result)
{
    char resolved[PATH_MAX], pending[PATH_MAX];
    if (!path || !*path || strlcpy(pending, path, sizeof pending) >= sizeof pending) {
        errno = !path ? EINVAL : *path ? ENAMETOOLONG : ENOENT;
        return NULL;
    }
    if (*path != '/' && checked(SYS_getcwd, resolved, sizeof resolved) < 0)
        return NULL;
    if (*path == '/' || !resolved[1])
        resolved[0] = 0;
    if (resolve(resolved, pending) < 0)
        return NULL;
    const char *whole = *resolved ? resolved : "/";
    return result ? strcpy(result, whole) : strdup(whole);
}

char *canonicalize_file_name(const char *path) { return realpath(path, NULL); }

/* $PWD keeps the links by which the directory was reached, so it is preferred while it is right. */
char *get_current_dir_name(void)
{
    const char *named = getenv("PWD");
    struct stat there, here;
    bool is_right = named && kernel(SYS_stat, named, &there) == 0 && kernel(SYS_stat, ".", &here) == 0
        && there.st_dev == here.st_dev && there.st_ino == here.st_ino;
    return is_right ? strdup(named) : getcwd(NULL, 0);
}

char *__numbered_path(char path[NUMBERED_PATH_SIZE], const char *prefix, unsigned number)
{
    char digits[12] = "", *first = digits + sizeof digits - 1;
    do
        *--first = '0' + number % 10;
    while (number /= 10);
    strcpy(stpcpy(path, prefix), first);
    return path;
}
