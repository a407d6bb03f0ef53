/* System V's shared memory, semaphores and message queues. */
#include <sys/msg.h>
#include <sys/sem.h>
#include <sys/shm.h>
#include <sys/stat.h>

#include "kernel.h"
#include "system.h"

key_t ftok(const char *path, int project)
{
    struct stat status;
    if (checked(SYS_stat, path, &status) < 0)
        return -1;
    return (unsigned)project << 24 | (status.st_dev & 0xff) << 16 | (status.st_ino & 0xffff);
}

int shmget(key_t key, size_t size, int flags) { return checked(SYS_shmget, key, size, flags); }
void *shmat(int id, const void *address, int flags) { return (void *)checked(SYS_shmat, id, address, flags); }
int shmdt(const void *address) { return checked(SYS_shmdt, address); }
int shmctl(int id, int command, struct shmid_ds *status) { return checked(SYS_shmctl, id, command, status); }
int msgget(key_t key, int flags) { return checked(SYS_msgget, key, flags); }
int msgctl(int id, int command, struct msqid_ds *status) { return checked(SYS_msgctl, id, command, status); }

int msgsnd(int id, const void *message, size_t size, int flags)
{
    return checked(SYS_msgsnd, id, message, size, flags);
}

ssize_t msgrcv(int id, void *message, size_t size, long type, int flags)
{
    return checked(SYS_msgrcv, id, message, size, type, flags);
}

int semget(key_t key, int count, int flags) { return checked(SYS_semget, key, count, flags); }
int semop(int id, struct sembuf *operations, size_t count) { return checked(SYS_semop, id, operations, count); }

int semtimedop(int id, struct sembuf *operations, size_t count, const struct timespec *timeout)
{
    return checked(SYS_semtimedop, id, operations, count, timeout);
}

int semctl(int id, int index, int command, ...)
{
    OPTIONAL_ARGUMENT(argument, command);
    return checked(SYS_semctl, id, index, command, argument);
}
