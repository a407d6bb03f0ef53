/* The objects of <pthread.h> and <threads.h>. All zeros is a valid start; the sizes are glibc's. */
#ifndef _BITS_THREAD_TYPES_H
#define _BITS_THREAD_TYPES_H

typedef unsigned long pthread_t;
typedef unsigned pthread_key_t;
typedef int pthread_once_t;
typedef int pthread_spinlock_t;
typedef struct { int __type; } pthread_mutexattr_t;
typedef struct { int __clock; } pthread_condattr_t;
typedef struct { long __reserved; } pthread_rwlockattr_t;
typedef struct { int __reserved; } pthread_barrierattr_t;

typedef struct {
    __SIZE_TYPE__ __stack_size, __guard_size;
    int __detach_state, __reserved[9];
} pthread_attr_t;

typedef struct {
    int __lock, __depth;
    pthread_t __owner;
    int __type, __reserved[5];
} pthread_mutex_t;

typedef struct {
    int __sequence, __waiters, __clock;
    long __reserved[4];
} pthread_cond_t;

typedef struct {
    int __holders, __waiters;
    long __reserved[6];
} pthread_rwlock_t;

typedef struct {
    int __lock, __round, __inside;
    unsigned __count, __arrived;
    long __reserved;
} pthread_barrier_t;

#endif
