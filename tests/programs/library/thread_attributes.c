// flags: -pthread
// Attributes take effect, a running thread can be asked about, and every timed wait ends on its own clock.
// interpreter: no, it needs more of Linux
#include "support/check.h"

#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t lock = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
static sem_t go;

static const struct timespec *soon(clockid_t clock)
{
    static _Thread_local struct timespec time;
    clock_gettime(clock, &time);
    time.tv_sec += (time.tv_nsec + 2000000) / 1000000000;
    time.tv_nsec = (time.tv_nsec + 2000000) % 1000000000;
    return &time;
}

static void *find_own_stack(void *unused)
{
    pthread_attr_t attributes;
    void *stack;
    size_t size;
    CHECK(pthread_getattr_np(pthread_self(), &attributes) == 0);
    CHECK(pthread_attr_getstack(&attributes, &stack, &size) == 0 && (size_t)((char *)&size - (char *)stack) < size);
    return stack;
}

static void *count_processors(void *unused)
{
    cpu_set_t set;
    CHECK(pthread_getaffinity_np(pthread_self(), sizeof set, &set) == 0);
    return (void *)(long)CPU_COUNT(&set);
}

static void *run(pthread_attr_t *attributes, void *routine(void *))
{
    pthread_t thread;
    void *result;
    CHECK(pthread_create(&thread, attributes, routine, NULL) == 0 && pthread_join(thread, &result) == 0);
    return result;
}

static void check_attributes(void)
{
    static _Alignas(64) char stack[1 << 17];
    pthread_attr_t attributes;
    pthread_t thread;
    cpu_set_t set;
    size_t size;
    find_own_stack(NULL);
    run(NULL, find_own_stack);
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_getguardsize(&attributes, &size) == 0 && size == 4096);
    CHECK(pthread_attr_setstacksize(&attributes, 100) == EINVAL);
    CHECK(pthread_attr_setscope(&attributes, PTHREAD_SCOPE_PROCESS) == ENOTSUP);
    CHECK(pthread_attr_setschedparam(&attributes, &(struct sched_param){5}) == EINVAL);
    CHECK(pthread_attr_setstack(&attributes, stack, sizeof stack) == 0 && run(&attributes, find_own_stack) == stack);
    CPU_ZERO(&set);
    CPU_SET(sched_getcpu(), &set);
    CHECK(pthread_attr_setaffinity_np(&attributes, sizeof set, &set) == 0);
    CHECK(run(&attributes, count_processors) == (void *)1);
    CPU_ZERO(&set);
    CHECK(pthread_attr_setaffinity_np(&attributes, sizeof set, &set) == 0);
    CHECK(pthread_create(&thread, &attributes, (void *(*)(void *))abort, NULL) == EINVAL);
    CHECK(pthread_attr_destroy(&attributes) == 0);
}

static void *write_when_told(void *unused)
{
    CHECK(pthread_mutex_clocklock(&mutex, CLOCK_MONOTONIC, soon(CLOCK_MONOTONIC)) == ETIMEDOUT);
    CHECK(pthread_rwlock_timedwrlock(&lock, soon(CLOCK_REALTIME)) == ETIMEDOUT);
    CHECK(sem_wait(&go) == 0 && pthread_rwlock_wrlock(&lock) == 0 && pthread_rwlock_rdlock(&lock) == EDEADLK);
    return NULL;
}

static void check_running_thread(void)
{
    pthread_t thread;
    char name[16];
    clockid_t clock;
    int policy;
    CHECK(pthread_mutex_lock(&mutex) == 0 && pthread_rwlock_rdlock(&lock) == 0);
    CHECK(pthread_create(&thread, NULL, write_when_told, NULL) == 0);
    CHECK(pthread_setname_np(thread, "a name that is too long") == ERANGE && pthread_setname_np(thread, "writer") == 0);
    CHECK(pthread_getname_np(thread, name, sizeof name) == 0 && strcmp(name, "writer") == 0);
    CHECK(pthread_setname_np(pthread_self(), "first") == 0);
    CHECK(pthread_getname_np(pthread_self(), name, sizeof name) == 0 && strcmp(name, "first") == 0);
    CHECK(pthread_getcpuclockid(thread, &clock) == 0 && clock_gettime(clock, &(struct timespec){0}) == 0);
    CHECK(pthread_getschedparam(thread, &policy, &(struct sched_param){0}) == 0 && policy == sched_getscheduler(0));
    CHECK(pthread_tryjoin_np(thread, NULL) == EBUSY);
    CHECK(pthread_timedjoin_np(thread, NULL, soon(CLOCK_REALTIME)) == ETIMEDOUT && sem_post(&go) == 0);
    for (int unread = 1; unread; usleep(100))
        sem_getvalue(&go, &unread);
    // Once the writer waits, new readers give way.
    while (pthread_rwlock_tryrdlock(&lock) == 0)
        pthread_rwlock_unlock(&lock), usleep(100);
    CHECK(pthread_rwlock_unlock(&lock) == 0 && pthread_join(thread, NULL) == 0);
    CHECK(pthread_rwlock_clockrdlock(&lock, CLOCK_MONOTONIC, soon(CLOCK_MONOTONIC)) == ETIMEDOUT);
}

static void check_clocks(void)
{
    pthread_condattr_t attributes;
    pthread_cond_t condition;
    struct timespec until = *soon(CLOCK_MONOTONIC), now;
    CHECK(pthread_condattr_init(&attributes) == 0 && pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC) == 0);
    CHECK(pthread_cond_init(&condition, &attributes) == 0);
    CHECK(pthread_cond_timedwait(&condition, &mutex, &until) == ETIMEDOUT && clock_gettime(CLOCK_MONOTONIC, &now) == 0);
    CHECK(now.tv_sec > until.tv_sec || (now.tv_sec == until.tv_sec && now.tv_nsec >= until.tv_nsec));
    CHECK(pthread_cond_clockwait(&condition, &mutex, CLOCK_REALTIME, soon(CLOCK_REALTIME)) == ETIMEDOUT);
    CHECK(pthread_cond_clockwait(&condition, &mutex, CLOCK_PROCESS_CPUTIME_ID, &until) == EINVAL);
    CHECK(pthread_cond_timedwait(&condition, &mutex, &(struct timespec){1, -1}) == EINVAL);
    CHECK_ERROR(sem_clockwait(&go, CLOCK_MONOTONIC, soon(CLOCK_MONOTONIC)) < 0, ETIMEDOUT);
}

int main(void)
{
    sem_init(&go, 0, 0);
    check_attributes();
    check_running_thread();
    check_clocks();
}
