/* Saving and switching contexts of execution. */
#ifndef _UCONTEXT_H
#define _UCONTEXT_H

#include <bits/context.h>

__RETURNS_TWICE int getcontext(ucontext_t *);
__RETURNS_TWICE int swapcontext(ucontext_t *, const ucontext_t *);
int setcontext(const ucontext_t *);
void makecontext(ucontext_t *, void (*)(void), int, ...);

#endif
