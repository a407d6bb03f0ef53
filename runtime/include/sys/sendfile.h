/* Copying between descriptors within the kernel. */
#ifndef _SYS_SENDFILE_H
#define _SYS_SENDFILE_H

#include <sys/types.h>

ssize_t sendfile(int, int, off_t *, size_t);

#ifdef __WITH_LARGE_FILE_NAMES
#define sendfile64 sendfile
#endif

#endif
