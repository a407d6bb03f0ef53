/* Reading directories. The kernel's records have the layout of struct dirent. */
#include <dirent.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

struct __directory {
    long descriptor, at, end, position;
    char records[16 << 10];
};

DIR *fdopendir(int descriptor)
{
    struct stat status;
    if (checked(SYS_fstat, descriptor, &status) < 0)
        return NULL;
    if (!S_ISDIR(status.st_mode)) {
        errno = ENOTDIR;
        return NULL;
    }
    DIR *directory = malloc(sizeof *directory);
    if (directory) {
        directory->descriptor = descriptor;
        directory->at = directory->end = directory->position = 0;
    }
    return directory;
}

static DIR *open_within(int parent, const char *path)
{
    int descriptor = checked(SYS_openat, parent, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    DIR *directory = fdopendir(descriptor);
    if (!directory)
        kernel(SYS_close, descriptor);
    return directory;
}

DIR *opendir(const char *path) { return open_within(AT_FDCWD, path); }

int closedir(DIR *directory)
{
    int result = checked(SYS_close, directory->descriptor);
    free(directory);
    return result;
}

struct dirent *readdir(DIR *directory)
{
    if (directory->at == directory->end) {
        long size = kernel(SYS_getdents64, directory->descriptor, directory->records, sizeof directory->records);
        /* A directory that has been removed is merely empty. */
        if (size == -ENOENT || __check_result(size) <= 0)
            return NULL;
        directory->at = 0;
        directory->end = size;
    }
    struct dirent *entry = (struct dirent *)(directory->records + directory->at);
    directory->at += entry->d_reclen;
    directory->position = entry->d_off;
    return entry;
}

int readdir_r(DIR *directory, struct dirent *entry, struct dirent **result)
{
    int saved_error = errno;
    errno = 0;
    struct dirent *next = readdir(directory);
    int error = errno;
    errno = saved_error;
    *result = next ? memcpy(entry, next, strchr(next->d_name, 0) + 1 - (char *)next) : NULL;
    return error;
}

void seekdir(DIR *directory, long position)
{
    kernel(SYS_lseek, directory->descriptor, position, SEEK_SET);
    directory->at = directory->end = 0;
    directory->position = position;
}

void rewinddir(DIR *directory) { seekdir(directory, 0); }
long telldir(DIR *directory) { return directory->position; }
int dirfd(DIR *directory) { return directory->descriptor; }
ssize_t getdents64(int file, void *records, size_t size) { return checked(SYS_getdents64, file, records, size); }

struct listing {
    struct dirent **entries;
    size_t count;
};

static bool append_copy(struct listing *listing, const struct dirent *entry)
{
    if ((listing->count & (listing->count + 1)) == 0) {
        struct dirent **larger = reallocarray(listing->entries, 2 * listing->count + 1, sizeof *larger);
        if (!larger)
            return false;
        listing->entries = larger;
    }
    struct dirent *copy = malloc(entry->d_reclen);
    if (copy)
        listing->entries[listing->count++] = memcpy(copy, entry, entry->d_reclen);
    return copy;
}

int scandirat(int parent, const char *path, struct dirent ***result, int is_wanted(const struct dirent *),
              int compare(const struct dirent **, const struct dirent **))
{
    DIR *directory = open_within(parent, path);
    if (!directory)
        return -1;
    struct listing listing = {0};
    int saved_error = errno;
    for (struct dirent *entry; errno = 0, entry = readdir(directory);)
        if ((!is_wanted || is_wanted(entry)) && !append_copy(&listing, entry))
            break;
    int error = errno;
    closedir(directory);
    if (error) {
        while (listing.count)
            free(listing.entries[--listing.count]);
        free(listing.entries);
        return fail(error);
    }
    if (compare)
        qsort(listing.entries, listing.count, sizeof *listing.entries, (int (*)(const void *, const void *))compare);
    errno = saved_error;
    *result = listing.entries;
    return listing.count;
}

int scandir(const char *path, struct dirent ***result, int is_wanted(const struct dirent *),
            int compare(const struct dirent **, const struct dirent **))
{
    return scandirat(AT_FDCWD, path, result, is_wanted, compare);
}

int alphasort(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

int versionsort(const struct dirent **a, const struct dirent **b)
{
    return strverscmp((*a)->d_name, (*b)->d_name);
}
