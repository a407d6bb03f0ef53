/* Waiting on sets of descriptors. */
#ifndef _SYS_SELECT_H
#define _SYS_SELECT_H

#include <bits/sigset.h>
#include <bits/timeval.h>
#include <features.h>

#define FD_SETSIZE 1024

typedef struct {
    unsigned long fds_bits[FD_SETSIZE / 64];
} fd_set;

#define FD_ZERO(set) ((void)__builtin_memset(set, 0, sizeof(fd_set)))
#define FD_SET(descriptor, set) ((void)((set)->fds_bits[(descriptor) / 64] |= 1UL << (descriptor) % 64))
#define FD_CLR(descriptor, set) ((void)((set)->fds_bits[(descriptor) / 64] &= ~(1UL << (descriptor) % 64)))
#define FD_ISSET(descriptor, set) ((int)((set)->fds_bits[(descriptor) / 64] >> (descriptor) % 64 & 1))

int select(int, fd_set *, fd_set *, fd_set *, struct timeval *);
int pselect(int, fd_set *, fd_set *, fd_set *, const struct timespec *, const sigset_t *);

#ifdef __WITH_BSD
typedef long fd_mask;
#define NFDBITS 64
#endif

#endif
