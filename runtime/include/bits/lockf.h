/* Locking a region of a file, which both <unistd.h> and <fcntl.h> offer. */
#ifndef _BITS_LOCKF_H
#define _BITS_LOCKF_H

#include <sys/types.h>

#define F_ULOCK 0
#define F_LOCK 1
#define F_TLOCK 2
#define F_TEST 3

int lockf(int, int, off_t);

#endif
