// flags: -pthread
// 64 threads share the allocator, a stream and every kind of lock, and the totals come out right.
// interpreter: slow
#include "support/check.h"

#include <pthread.h>
#include <semaphore.h>
#include <threads.h>

enum { THREADS = 64, ROUNDS = 500 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t shared = PTHREAD_RWLOCK_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_barrier_t barrier;
static pthread_spinlock_t spin;
static pthread_key_t key;
static sem_t finished;
static FILE *log_file;
static long under_mutex, under_spin, written[2], initialised, turn;
static _Atomic int destroyed, serial;
static char *_Atomic passed_on;
static _Thread_local long own = 5;

static void initialise(void) { initialised++; }
static void destroy(void *value) { destroyed += value == &own; }

static void *work(void *argument)
{
    long number = (long)argument;
    pthread_once(&once, initialise);
    pthread_setspecific(key, &own);
    errno = number;
    serial += pthread_barrier_wait(&barrier) == PTHREAD_BARRIER_SERIAL_THREAD;
    CHECK(errno == number);
    for (int round = 0; round < ROUNDS; round++, own++) {
        char *text = __atomic_exchange_n(&passed_on, strcpy(malloc(8 + round * number), "intact"), __ATOMIC_SEQ_CST);
        CHECK(!text || strcmp(text, "intact") == 0);
        free(text);
        fprintf(log_file, "%ld and %ld\n", number, -number);
        pthread_mutex_lock(&mutex), under_mutex++, pthread_mutex_unlock(&mutex);
        pthread_spin_lock(&spin), under_spin++, pthread_spin_unlock(&spin);
        pthread_rwlock_wrlock(&shared), written[0]++, written[1]++, pthread_rwlock_unlock(&shared);
        pthread_rwlock_rdlock(&shared), CHECK(written[0] == written[1]), pthread_rwlock_unlock(&shared);
    }
    pthread_mutex_lock(&mutex);
    while (turn != number)
        pthread_cond_wait(&changed, &mutex);
    turn++;
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&mutex);
    return (void *)(own + number);
}

static void check_totals(void)
{
    pthread_t threads[THREADS];
    log_file = tmpfile();
    pthread_barrier_init(&barrier, NULL, THREADS);
    pthread_spin_init(&spin, 0);
    pthread_key_create(&key, destroy);
    for (long number = 0; number < THREADS; number++)
        CHECK(pthread_create(&threads[number], NULL, work, (void *)number) == 0);
    for (long number = 0; number < THREADS; number++) {
        void *result;
        CHECK(pthread_join(threads[number], &result) == 0 && (long)result == 5 + ROUNDS + number);
    }
    long lines = 0, a, b;
    for (rewind(log_file); fscanf(log_file, "%ld and %ld", &a, &b) == 2; lines++)
        CHECK(a == -b);
    CHECK(lines == THREADS * ROUNDS && under_mutex == lines && under_spin == lines && written[1] == lines);
    CHECK(initialised == 1 && serial == 1 && destroyed == THREADS && own == 5);
}

static void check_refusals(void)
{
    pthread_mutexattr_t attributes;
    pthread_mutex_t checked;
    struct timespec past = {1, 0};
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_ERRORCHECK);
    pthread_mutex_init(&checked, &attributes);
    CHECK(pthread_mutex_unlock(&checked) == EPERM && pthread_mutex_lock(&checked) == 0);
    CHECK(pthread_mutex_lock(&checked) == EDEADLK && pthread_mutex_trylock(&checked) == EBUSY);
    CHECK(pthread_cond_timedwait(&changed, &checked, &past) == ETIMEDOUT && pthread_mutex_unlock(&checked) == 0);
    CHECK_ERROR(sem_trywait(&finished) < 0, EAGAIN);
    CHECK_ERROR(sem_timedwait(&finished, &past) < 0, ETIMEDOUT);
    mtx_t recursive;
    CHECK(mtx_init(&recursive, mtx_plain | mtx_recursive) == thrd_success);
    CHECK(mtx_lock(&recursive) == thrd_success && mtx_trylock(&recursive) == thrd_success);
}

static int finish(void *argument)
{
    sem_post(&finished);
    return -7;
}

int main(void)
{
    sem_init(&finished, 0, 0);
    check_refusals();
    check_totals();
    for (int round = 0; round < 200; round++) {
        thrd_t thread;
        int result = 0;
        CHECK(thrd_create(&thread, finish, NULL) == thrd_success);
        if (round % 2)
            CHECK(thrd_detach(thread) == thrd_success);
        else
            CHECK(thrd_join(thread, &result) == thrd_success && result == -7);
        CHECK(sem_wait(&finished) == 0);
    }
}
