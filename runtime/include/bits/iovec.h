/* One of several buffers that are read or written at once. */
#ifndef _BITS_IOVEC_H
#define _BITS_IOVEC_H

#include <bits/size_t.h>

struct iovec {
    void *iov_base;
    size_t iov_len;
};

#endif
