// flags: -pthread
// Forking among busy threads leaves the child a heap and streams, and shared locks work between processes.
// interpreter: no, it needs more of Linux
#include "support/check.h"

#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static char trail[8];
static FILE *sink;
static _Atomic int stop;

#define HANDLER(name) static void name(void) { strcat(trail, #name); }
HANDLER(a) HANDLER(b) HANDLER(p) HANDLER(q) HANDLER(x) HANDLER(y)

static void await_success(pid_t child)
{
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void *churn(void *unused)
{
    while (!stop) {
        void *volatile block = malloc(300000);
        free(block);
        fprintf(sink, "%f", 1e100);
    }
    return NULL;
}

static void check_fork(void)
{
    pthread_t thread;
    CHECK((sink = fopen("/dev/null", "w")) && pthread_create(&thread, NULL, churn, NULL) == 0);
    CHECK(pthread_atfork(a, p, x) == 0 && pthread_atfork(NULL, NULL, NULL) == 0 && pthread_atfork(b, q, y) == 0);
    for (int round = 0; round < 20; round++) {
        *trail = 0;
        pid_t child = fork();
        CHECK_TEXT(trail, child ? "bapq" : "baxy");
        if (child == 0)
            _exit(!malloc(300000) || fputs("child", sink) < 0 || fclose(sink) != 0);
        await_success(child);
    }
    stop = 1;
    CHECK(pthread_join(thread, NULL) == 0);
}

#define SHARE(kind, object, ...) do { \
    pthread_##kind##attr_t attributes; \
    int value; \
    CHECK(pthread_##kind##attr_init(&attributes) == 0 && pthread_##kind##attr_setpshared(&attributes, 7) == EINVAL); \
    CHECK(pthread_##kind##attr_setpshared(&attributes, PTHREAD_PROCESS_SHARED) == 0); \
    CHECK(pthread_##kind##attr_getpshared(&attributes, &value) == 0 && value == PTHREAD_PROCESS_SHARED); \
    CHECK(pthread_##kind##_init(object, &attributes, ##__VA_ARGS__) == 0); \
} while (0)

static void check_shared_locks(void)
{
    struct {
        pthread_mutex_t mutex;
        pthread_cond_t changed;
        pthread_rwlock_t lock;
        pthread_barrier_t barrier;
        int turn, total;
    } *shared = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    SHARE(mutex, &shared->mutex);
    SHARE(cond, &shared->changed);
    SHARE(rwlock, &shared->lock);
    SHARE(barrier, &shared->barrier, 2);
    pid_t child = fork();
    for (int round = 0; round < 50; round++) {
        pthread_mutex_lock(&shared->mutex);
        while (shared->turn % 2 != !child)
            pthread_cond_wait(&shared->changed, &shared->mutex);
        shared->turn++;
        pthread_cond_signal(&shared->changed);
        pthread_mutex_unlock(&shared->mutex);
        CHECK(pthread_rwlock_wrlock(&shared->lock) == 0);
        int total = shared->total;
        usleep(10);
        shared->total = total + 1;
        pthread_rwlock_unlock(&shared->lock);
    }
    pthread_barrier_wait(&shared->barrier);
    CHECK(shared->turn == 100 && shared->total == 100);
    if (child == 0)
        _exit(0);
    await_success(child);
}

static void check_named_semaphores(void)
{
    char name[32];
    sprintf(name, "/lathe-test-%d", getpid());
    CHECK_ERROR(sem_open(name, 0) == SEM_FAILED, ENOENT);
    CHECK_ERROR(sem_open("/a/b", O_CREAT, 0600, 0) == SEM_FAILED, EINVAL);
    sem_t *semaphore = sem_open(name, O_CREAT, 0600, 1);
    CHECK(semaphore != SEM_FAILED && sem_open(name, 0) == semaphore && sem_close(semaphore) == 0);
    CHECK_ERROR(sem_open(name, O_CREAT | O_EXCL, 0600, 0) == SEM_FAILED, EEXIST);
    pid_t child = fork();
    if (child == 0)
        _exit(sem_close(semaphore) || sem_post(sem_open(name, 0)));
    CHECK(sem_wait(semaphore) == 0 && sem_wait(semaphore) == 0 && sem_unlink(name) == 0 && sem_close(semaphore) == 0);
    CHECK_ERROR(sem_unlink(name) < 0, ENOENT);
    await_success(child);
}

int main(void)
{
    check_shared_locks();
    check_named_semaphores();
    check_fork();
}
