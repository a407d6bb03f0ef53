/* A set of signals. The kernel reads the first word; the size is glibc's. */
#ifndef _BITS_SIGSET_H
#define _BITS_SIGSET_H

typedef struct {
    unsigned long __words[16];
} sigset_t;

#endif
