// flags: -pthread
// A cancelled thread ends at a blocking call, runs its cleanup handlers, and leaves locks and streams usable.
// interpreter: no, it needs more of Linux
#include "support/check.h"

#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <unistd.h>

static pthread_mutex_t mutex = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static pthread_cond_t never = PTHREAD_COND_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_t first_thread;
static sem_t empty, ready;
static int ends[2];
static FILE *stream;
static char trail[8];

static void note(void *text) { strcat(trail, text); }
static void release(void *unused) { CHECK(pthread_mutex_unlock(&mutex) == 0); }
static void sleep_long(void) { sleep(100); }

static void wait_for_condition(void)
{
    pthread_mutex_lock(&mutex);
    pthread_cleanup_push(release, NULL);
    for (;;)
        pthread_cond_wait(&never, &mutex);
    pthread_cleanup_pop(0);
}

enum { WAYS = 10 };

static void *block(void *way)
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    pthread_cleanup_push(note, "outer");
    pthread_cleanup_push(note, "1");
    pthread_cleanup_push(note, "unused");
    pthread_cleanup_pop(0);
    switch ((long)way) {
    case 0: CHECK(read(ends[0], trail, 1) < -1); break;
    case 1: sleep_long(); break;
    case 2: poll(NULL, 0, -1); break;
    case 3: sem_wait(&empty); break;
    case 4: wait_for_condition(); break;
    case 5: pthread_join(first_thread, NULL); break;
    case 6: getc(stream); break;
    case 7: pthread_once(&once, sleep_long); break;
    case 8: for (;;) pthread_testcancel();
    case 9: for (pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL);;) continue;
    }
    pthread_cleanup_pop(0);
    pthread_cleanup_pop(0);
    return NULL;
}

static void *put_off(void *unused)
{
    int old;
    CHECK(pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &old) == 0 && old == PTHREAD_CANCEL_ENABLE);
    sem_post(&ready);
    CHECK(sem_wait(&empty) == 0 && usleep(100) == 0);
    pthread_setcancelstate(old, NULL);
    // Taking a mutex is no cancellation point.
    pthread_mutex_lock(&mutex), strcpy(trail, "late"), pthread_mutex_unlock(&mutex);
    pause();
    return NULL;
}

int main(void)
{
    pthread_t thread;
    void *result;
    first_thread = pthread_self();
    CHECK(pipe(ends) == 0 && (stream = fdopen(ends[0], "r")) && sem_init(&empty, 0, 0) + sem_init(&ready, 0, 0) == 0);
    for (long round = 0; round < 4 * WAYS; round++) {
        *trail = 0;
        CHECK(pthread_create(&thread, NULL, block, (void *)(round % WAYS)) == 0);
        if (round >= WAYS)
            usleep(round * round);
        CHECK(pthread_cancel(thread) == 0 && pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED);
        CHECK_TEXT(trail, "1outer");
    }
    CHECK(write(ends[1], "x", 1) == 1 && getc(stream) == 'x' && pthread_cond_destroy(&never) == 0);

    CHECK(pthread_create(&thread, NULL, put_off, NULL) == 0 && sem_wait(&ready) == 0);
    CHECK(pthread_cancel(thread) == 0 && sem_post(&empty) == 0);
    CHECK(pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED);
    CHECK_TEXT(trail, "late");
}
