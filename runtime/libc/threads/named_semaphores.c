/* Named semaphores, which are files in /dev/shm. Opening one twice gives the same address. */
#include <fcntl.h>
#include <limits.h>
#include <semaphore.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "waiting.h"

#define FOLDER "/dev/shm/"

enum { PATH_SIZE = sizeof FOLDER + NAME_MAX };

static struct opened {
    struct opened *next;
    sem_t *semaphore;
    ino_t inode;
    int uses;
} *opened;

static int opened_lock;

/* The prefix differs from glibc's, whose semaphores have another layout. */
static int find_path(char *path, const char *name)
{
    name += strspn(name, "/");
    if (!*name || strchr(name, '/'))
        return fail(EINVAL);
    return snprintf(path, PATH_SIZE, FOLDER "SEM.%s", name) < PATH_SIZE ? 0 : fail(ENAMETOOLONG);
}

/* The file gets its name only when it is complete. */
static int create(const char *path, mode_t mode, unsigned value)
{
    sem_t semaphore;
    char draft[64];
    if (sem_init(&semaphore, true, value) < 0)
        return -1;
    int file, attempt = 0;
    do {
        snprintf(draft, sizeof draft, FOLDER "draft.%d.%d", __current_thread->kernel_id, attempt++);
        file = open(draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    } while (file < 0 && errno == EEXIST);
    if (file < 0)
        return -1;
    if (write(file, &semaphore, sizeof semaphore) != sizeof semaphore || link(draft, path) < 0) {
        kernel(SYS_close, file);
        file = -1;
    }
    kernel(SYS_unlink, draft);
    return file;
}

static int open_file(const char *path, int flags, mode_t mode, unsigned value)
{
    if ((flags & O_CREAT) && (flags & O_EXCL))
        return create(path, mode, value);
    for (;;) {
        int file = open(path, O_RDWR | O_NOFOLLOW | O_CLOEXEC);
        if (file >= 0 || errno != ENOENT || !(flags & O_CREAT))
            return file;
        if ((file = create(path, mode, value)) >= 0 || errno != EEXIST)
            return file;
    }
}

static sem_t *map(int file)
{
    struct stat status;
    if (fstat(file, &status) < 0)
        return SEM_FAILED;
    struct opened *entry = opened;
    while (entry && entry->inode != status.st_ino)
        entry = entry->next;
    if (!entry) {
        if (!(entry = malloc(sizeof *entry)))
            return SEM_FAILED;
        sem_t *semaphore = mmap(NULL, sizeof(sem_t), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
        if (semaphore == MAP_FAILED) {
            free(entry);
            return SEM_FAILED;
        }
        *entry = (struct opened){opened, semaphore, status.st_ino};
        opened = entry;
    }
    entry->uses++;
    return entry->semaphore;
}

sem_t *sem_open(const char *name, int flags, ...)
{
    va_list list;
    va_start(list, flags);
    mode_t mode = flags & O_CREAT ? va_arg(list, mode_t) : 0;
    unsigned value = flags & O_CREAT ? va_arg(list, unsigned) : 0;
    va_end(list);
    char path[PATH_SIZE];
    if (find_path(path, name) < 0)
        return SEM_FAILED;
    lock(&opened_lock);
    int file = open_file(path, flags, mode, value);
    sem_t *semaphore = file < 0 ? SEM_FAILED : map(file);
    if (file >= 0)
        kernel(SYS_close, file);
    unlock(&opened_lock);
    return semaphore;
}

int sem_close(sem_t *semaphore)
{
    lock(&opened_lock);
    struct opened **link = &opened;
    while (*link && (*link)->semaphore != semaphore)
        link = &(*link)->next;
    struct opened *entry = *link;
    int result = entry ? 0 : fail(EINVAL);
    if (entry && --entry->uses == 0) {
        *link = entry->next;
        munmap(semaphore, sizeof *semaphore);
        free(entry);
    }
    unlock(&opened_lock);
    return result;
}

int sem_unlink(const char *name)
{
    char path[PATH_SIZE];
    return find_path(path, name) < 0 ? -1 : unlink(path);
}
