/* Thread-specific values. A key counts its uses, so a value set under a deleted key is not seen again. */
#include <limits.h>
#include <pthread.h>

#include "kernel.h"
#include "lock.h"
#include "process.h"

enum { KEYS = PTHREAD_KEYS_MAX };

static struct {
    int generation; /* odd while in use */
    void (*destroy)(void *);
} keys[KEYS];

static _Thread_local struct {
    int generation;
    void *value;
} values[KEYS];

static void destroy_values(void)
{
    for (int round = 0; round < PTHREAD_DESTRUCTOR_ITERATIONS; round++) {
        for (pthread_key_t key = 0; key < KEYS; key++) {
            void *value = pthread_getspecific(key);
            values[key].value = NULL;
            if (value && keys[key].destroy)
                keys[key].destroy(value);
        }
    }
}

static bool is_in_use(pthread_key_t key)
{
    return key < KEYS && keys[key].generation % 2;
}

int pthread_key_create(pthread_key_t *result, void destroy(void *))
{
    __destroy_thread_values = destroy_values;
    for (pthread_key_t key = 0; key < KEYS; key++) {
        int generation = keys[key].generation & ~1;
        if (compare_and_swap(&keys[key].generation, generation, generation + 1)) {
            keys[key].destroy = destroy;
            *result = key;
            return 0;
        }
    }
    return EAGAIN;
}

int pthread_key_delete(pthread_key_t key)
{
    if (!is_in_use(key))
        return EINVAL;
    __atomic_fetch_add(&keys[key].generation, 1, __ATOMIC_SEQ_CST);
    return 0;
}

void *pthread_getspecific(pthread_key_t key)
{
    return key < KEYS && values[key].generation == keys[key].generation ? values[key].value : NULL;
}

int pthread_setspecific(pthread_key_t key, const void *value)
{
    if (!is_in_use(key))
        return EINVAL;
    values[key].generation = keys[key].generation;
    values[key].value = (void *)value;
    return 0;
}
