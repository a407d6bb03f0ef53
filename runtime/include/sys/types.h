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
typedef int key_t;
typedef unsigned long fsblkcnt_t;
typedef unsigned long fsfilcnt_t;
typedef void *timer_t;

#ifdef __WITH_LARGE_FILE_NAMES
typedef long off64_t, blkcnt64_t;
typedef unsigned long ino64_t, fsblkcnt64_t, fsfilcnt64_t;
#endif

#ifdef __WITH_BSD
#include <endian.h>

typedef unsigned char u_char, u_int8_t;
typedef unsigned short u_short, ushort, u_int16_t;
typedef unsigned u_int, uint, u_int32_t;
typedef unsigned long u_long, ulong, u_int64_t;
typedef char *caddr_t;
typedef int daddr_t;
typedef long loff_t, quad_t, register_t;
typedef unsigned long u_quad_t;

#include <sys/select.h>
#endif

#endif
