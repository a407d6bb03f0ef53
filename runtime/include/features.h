/* Turns the feature-test macros into the three levels that the headers ask about, as glibc does. */
/* Not _FEATURES_H, which gnulib defines to keep glibc's header out. */
#ifndef __FEATURE_LEVELS_H
#define __FEATURE_LEVELS_H

#if defined _GNU_SOURCE
#define __WITH_GNU 1
#endif

#if defined _GNU_SOURCE || defined _DEFAULT_SOURCE || defined _BSD_SOURCE || defined _SVID_SOURCE \
    || !(defined __STRICT_ANSI__ || defined _POSIX_SOURCE || defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE)
#define __WITH_BSD 1
#endif

#if defined __WITH_BSD || defined _POSIX_SOURCE || defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE \
    || defined _REENTRANT || !defined __STRICT_ANSI__
#define __WITH_POSIX 1
#endif

#if __STDC_VERSION__ >= 199901L || defined __WITH_POSIX
#define __WITH_C99 1
#endif

#if __STDC_VERSION__ > 201710L || defined __WITH_GNU
#define __WITH_C23 1
#endif

/* open64, struct stat64 and the like, which on this machine are other names for the usual ones. */
#if defined __WITH_GNU || defined _LARGEFILE64_SOURCE
#define __WITH_LARGE_FILE_NAMES 1
#endif

/* For a function to which C23 gives another meaning. */
#if __STDC_VERSION__ > 201710L
#define __IN_C23(name) __asm__("__isoc23_" #name)
#else
#define __IN_C23(name)
#endif

#define __NORETURN __attribute__((__noreturn__))
#define __RETURNS_TWICE __attribute__((__returns_twice__))
#define __PRINTF_LIKE(format, first) __attribute__((__format__(__printf__, format, first)))
#define __SCANF_LIKE(format, first) __attribute__((__format__(__scanf__, format, first)))

#endif
