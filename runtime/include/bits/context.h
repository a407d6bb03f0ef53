/* The state of a thread, as a signal handler and getcontext see it. */
#ifndef _BITS_CONTEXT_H
#define _BITS_CONTEXT_H

#include <bits/sigset.h>
#include <bits/size_t.h>

typedef struct {
    void *ss_sp;
    int ss_flags;
    size_t ss_size;
} stack_t;

#ifdef __WITH_GNU
#define REG_R8 0
#define REG_R9 1
#define REG_R10 2
#define REG_R11 3
#define REG_R12 4
#define REG_R13 5
#define REG_R14 6
#define REG_R15 7
#define REG_RDI 8
#define REG_RSI 9
#define REG_RBP 10
#define REG_RBX 11
#define REG_RDX 12
#define REG_RAX 13
#define REG_RCX 14
#define REG_RSP 15
#define REG_RIP 16
#define REG_EFL 17
#define REG_CSGSFS 18
#define REG_ERR 19
#define REG_TRAPNO 20
#define REG_OLDMASK 21
#define REG_CR2 22
#endif
#ifdef __WITH_BSD
#define NGREG 23
#endif

__extension__ typedef long long greg_t, gregset_t[23];

/* What the instruction fxsave writes. */
typedef struct _libc_fpstate {
    unsigned short cwd, swd, ftw, fop;
    unsigned long rip, rdp;
    unsigned mxcsr, mxcr_mask;
    struct _libc_fpxreg { unsigned short significand[4], exponent, __reserved[3]; } _st[8];
    struct _libc_xmmreg { unsigned element[4]; } _xmm[16];
    unsigned __reserved[24];
} *fpregset_t;

typedef struct {
    gregset_t gregs;
    fpregset_t fpregs;
    unsigned long __reserved[8];
} mcontext_t;

typedef struct ucontext_t {
    unsigned long uc_flags;
    struct ucontext_t *uc_link;
    stack_t uc_stack;
    mcontext_t uc_mcontext;
    sigset_t uc_sigmask;
    struct _libc_fpstate __floating_state;
    unsigned long __reserved[4];
} ucontext_t;

#endif
