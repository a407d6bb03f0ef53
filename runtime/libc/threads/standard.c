/* <threads.h>, on the threads of POSIX. */
#include <pthread.h>
#include <threads.h>

#include "kernel.h"

static int status(int error)
{
    switch (error) {
    case 0: return thrd_success;
    case EBUSY: return thrd_busy;
    case ENOMEM: return thrd_nomem;
    case ETIMEDOUT: return thrd_timedout;
    default: return thrd_error;
    }
}

/* An int comes back in the low half of the register that a pointer would. */
int thrd_create(thrd_t *thread, thrd_start_t routine, void *argument)
{
    return status(pthread_create(thread, NULL, (void *(*)(void *))(void (*)(void))routine, argument));
}

int thrd_join(thrd_t thread, int *result)
{
    void *word;
    int error = pthread_join(thread, &word);
    if (result && !error)
        *result = (long)word;
    return status(error);
}

int thrd_sleep(const struct timespec *length, struct timespec *left)
{
    int error = clock_nanosleep(CLOCK_REALTIME, 0, length, left);
    return error == 0 ? 0 : error == EINTR ? -1 : -2;
}

int thrd_detach(thrd_t thread) { return status(pthread_detach(thread)); }
void thrd_exit(int result) { pthread_exit((void *)(long)result); }
thrd_t thrd_current(void) { return pthread_self(); }
int thrd_equal(thrd_t a, thrd_t b) { return a == b; }
void thrd_yield(void) { sched_yield(); }
void call_once(once_flag *flag, void routine(void)) { pthread_once(flag, routine); }

int mtx_init(mtx_t *mutex, int type)
{
    pthread_mutexattr_t attributes = {type & mtx_recursive ? PTHREAD_MUTEX_RECURSIVE : PTHREAD_MUTEX_NORMAL};
    return status(pthread_mutex_init(mutex, &attributes));
}

void mtx_destroy(mtx_t *mutex) { pthread_mutex_destroy(mutex); }
int mtx_lock(mtx_t *mutex) { return status(pthread_mutex_lock(mutex)); }
int mtx_trylock(mtx_t *mutex) { return status(pthread_mutex_trylock(mutex)); }
int mtx_timedlock(mtx_t *mutex, const struct timespec *until) { return status(pthread_mutex_timedlock(mutex, until)); }
int mtx_unlock(mtx_t *mutex) { return status(pthread_mutex_unlock(mutex)); }

int cnd_init(cnd_t *condition) { return status(pthread_cond_init(condition, NULL)); }
void cnd_destroy(cnd_t *condition) { pthread_cond_destroy(condition); }
int cnd_signal(cnd_t *condition) { return status(pthread_cond_signal(condition)); }
int cnd_broadcast(cnd_t *condition) { return status(pthread_cond_broadcast(condition)); }
int cnd_wait(cnd_t *condition, mtx_t *mutex) { return status(pthread_cond_wait(condition, mutex)); }

int cnd_timedwait(cnd_t *condition, mtx_t *mutex, const struct timespec *until)
{
    return status(pthread_cond_timedwait(condition, mutex, until));
}

int tss_create(tss_t *key, tss_dtor_t destroy) { return status(pthread_key_create(key, destroy)); }
void tss_delete(tss_t key) { pthread_key_delete(key); }
void *tss_get(tss_t key) { return pthread_getspecific(key); }
int tss_set(tss_t key, void *value) { return status(pthread_setspecific(key, value)); }
