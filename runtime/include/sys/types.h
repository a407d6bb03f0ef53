/* The types of the system's interface. */
#ifndef _SYS_TYPES_H
#define _SYS_TYPES_H

#include <bits/integers.h>
#include <bits/size_t.h>
#include <bits/thread_types.h>
#include <bits/timespec.h>

typedef long ssize_t;
typedef long off_t;
typedef long blksize_t;
typedef long blkcnt_t;
typedef long suseconds_t;
typedef unsigned long dev_t;
typedef unsigned long ino_t;
typedef unsigned long nlink_t;
typedef unsigned mode_t;
typedef unsigned uid_t;
typedef unsigned gid_t;
typedef unsigned id_t;
typedef unsigned useconds_t;
typedef int pid_t;
typedef int clockid_t;

#if defined __WITH_GNU || defined _LARGEFILE64_SOURCE
typedef long off64_t;
#endif

#ifdef __WITH_BSD
#include <endian.h>

typedef unsigned char u_char, u_int8_t;
typedef unsigned short u_short, ushort, u_int16_t;
typedef unsigned u_int, uint, u_int32_t;
typedef unsigned long u_long, ulong, u_int64_t;
typedef char *caddr_t;
#endif

#endif
