/* Non-local jumps (C17 7.13). */
#ifndef _SETJMP_H
#define _SETJMP_H

#include <features.h>

typedef struct __jump_buffer {
    unsigned long __registers[8];
    int __has_mask;
    unsigned long __mask[16];
} jmp_buf[1];

__RETURNS_TWICE int setjmp(jmp_buf);
__NORETURN void longjmp(jmp_buf, int);
#define setjmp setjmp

#ifdef __WITH_POSIX
typedef jmp_buf sigjmp_buf;
__RETURNS_TWICE int _setjmp(jmp_buf);
__RETURNS_TWICE int sigsetjmp(sigjmp_buf, int);
__NORETURN void _longjmp(jmp_buf, int);
__NORETURN void siglongjmp(sigjmp_buf, int);
#endif

#endif
