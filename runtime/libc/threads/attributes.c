/* The attributes of threads and of the objects that they wait on. */
#include <stdlib.h>

#include "waiting.h"

#define GETTER(object, name, type, value) \
    int pthread_##object##_get##name(const pthread_##object##_t *attributes, type *result) \
    { \
        *result = value; \
        return 0; \
    }

/* An attribute that is kept in `field`. `is_valid` speaks of `value`. */
#define ATTRIBUTE(object, name, type, field, is_valid) \
    GETTER(object, name, type, attributes->field) \
    int pthread_##object##_set##name(pthread_##object##_t *attributes, type value) \
    { \
        if (!(is_valid)) \
            return EINVAL; \
        attributes->field = value; \
        return 0; \
    }

/* An attribute whose values run from 0 to `last`, of which only 0 is supported. */
#define FIXED_ATTRIBUTE(object, name, last) \
    GETTER(object, name, int, 0) \
    int pthread_##object##_set##name(pthread_##object##_t *attributes, int value) \
    { \
        return value == 0 ? 0 : UP_TO(last) ? ENOTSUP : EINVAL; \
    }

#define UP_TO(last) (value >= 0 && value <= (last))

#define SHAREABLE(object) \
    int pthread_##object##_init(pthread_##object##_t *attributes) \
    { \
        *attributes = (pthread_##object##_t){0}; \
        return 0; \
    } \
    int pthread_##object##_destroy(pthread_##object##_t *attributes) { return 0; } \
    ATTRIBUTE(object, pshared, int, __is_shared, UP_TO(PTHREAD_PROCESS_SHARED))

SHAREABLE(mutexattr)
SHAREABLE(condattr)
SHAREABLE(rwlockattr)
SHAREABLE(barrierattr)
ATTRIBUTE(mutexattr, type, int, __type, UP_TO(PTHREAD_MUTEX_ADAPTIVE_NP))
FIXED_ATTRIBUTE(mutexattr, protocol, PTHREAD_PRIO_PROTECT)
ATTRIBUTE(condattr, clock, int, __clock, is_futex_clock(value))
ATTRIBUTE(rwlockattr, kind_np, int, __kind, UP_TO(PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP))
ATTRIBUTE(attr, detachstate, int, __detach_state, UP_TO(PTHREAD_CREATE_DETACHED))
ATTRIBUTE(attr, stacksize, size_t, __stack_size, value >= PTHREAD_STACK_MIN)
ATTRIBUTE(attr, guardsize, size_t, __guard_size, true)
ATTRIBUTE(attr, inheritsched, int, __inheritance, UP_TO(PTHREAD_EXPLICIT_SCHED))
ATTRIBUTE(attr, schedpolicy, int, __policy, UP_TO(SCHED_RR))
GETTER(attr, schedparam, struct sched_param, (struct sched_param){attributes->__priority})
FIXED_ATTRIBUTE(attr, scope, PTHREAD_SCOPE_PROCESS)

int pthread_attr_init(pthread_attr_t *attributes)
{
    *attributes = (pthread_attr_t)DEFAULT_ATTRIBUTES;
    return 0;
}

int pthread_attr_destroy(pthread_attr_t *attributes)
{
    free(attributes->__processors);
    attributes->__processors = NULL;
    return 0;
}

int pthread_attr_setschedparam(pthread_attr_t *attributes, const struct sched_param *parameters)
{
    int priority = parameters->sched_priority;
    if (priority < kernel(SYS_sched_get_priority_min, attributes->__policy)
        || priority > kernel(SYS_sched_get_priority_max, attributes->__policy))
        return EINVAL;
    attributes->__priority = priority;
    return 0;
}

int pthread_attr_getstack(const pthread_attr_t *attributes, void **stack, size_t *size)
{
    *stack = attributes->__stack;
    *size = attributes->__stack_size;
    return 0;
}

int pthread_attr_setstack(pthread_attr_t *attributes, void *stack, size_t size)
{
    if (size < PTHREAD_STACK_MIN)
        return EINVAL;
    attributes->__stack = stack;
    attributes->__stack_size = size;
    return 0;
}

int pthread_attr_getaffinity_np(const pthread_attr_t *attributes, size_t size, cpu_set_t *set)
{
    const char *kept = attributes->__processors;
    memset(set, kept ? 0 : 0xff, size);
    for (size_t index = 0; kept && index < attributes->__processors_size; index++) {
        if (index < size)
            ((char *)set)[index] = kept[index];
        else if (kept[index])
            return EINVAL;
    }
    return 0;
}

int pthread_attr_setaffinity_np(pthread_attr_t *attributes, size_t size, const cpu_set_t *set)
{
    void *copy = NULL;
    if (set && size && !(copy = malloc(size)))
        return ENOMEM;
    free(attributes->__processors);
    attributes->__processors = copy ? memcpy(copy, set, size) : NULL;
    attributes->__processors_size = size;
    return 0;
}
