/* The objects of <pthread.h> and <threads.h>. All zeros is a valid start; the sizes are glibc's. */
#ifndef _BITS_THREAD_TYPES_H
#define _BITS_THREAD_TYPES_H

typedef unsigned long pthread_t;
typedef unsigned pthread_key_t;
typedef int pthread_once_t;
typedef int pthread_spinlock_t;
typedef struct { short __type, __is_shared; } pthread_mutexattr_t;
typedef struct { short __clock, __is_shared; } pthread_condattr_t;
typedef struct { int __kind, __is_shared; } pthread_rwlockattr_t;
typedef struct { int __is_shared; } pthread_barrierattr_t;

typedef struct {
    __SIZE_TYPE__ __stack_size, __guard_size, __processors_size;
    void *__stack, *__processors;
    int __detach_state, __inheritance, __policy, __priority;
} pthread_attr_t;

typedef struct {
    int __lock, __depth;
    pthread_t __owner;
    int __type, __is_shared, __reserved[4];
} pthread_mutex_t;

typedef struct {
    int __sequence, __waiters, __clock, __is_shared;
    long __reserved[4];
} pthread_cond_t;

typedef struct {
    int __holders, __waiters, __waiting_writers, __changes, __is_shared, __padding;
    pthread_t __writer;
    long __reserved[2];
    int __kind;
} pthread_rwlock_t;

typedef struct {
    int __lock, __round, __inside, __is_shared;
    unsigned __count, __arrived;
    long __reserved;
} pthread_barrier_t;

#endif
