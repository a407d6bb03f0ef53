/* BSD's messages on standard error. */
#ifndef _ERR_H
#define _ERR_H

#include <bits/va_list.h>
#include <features.h>

void warn(const char *, ...) __PRINTF_LIKE(1, 2);
void warnx(const char *, ...) __PRINTF_LIKE(1, 2);
void vwarn(const char *, va_list) __PRINTF_LIKE(1, 0);
void vwarnx(const char *, va_list) __PRINTF_LIKE(1, 0);
__NORETURN void err(int, const char *, ...) __PRINTF_LIKE(2, 3);
__NORETURN void errx(int, const char *, ...) __PRINTF_LIKE(2, 3);
__NORETURN void verr(int, const char *, va_list) __PRINTF_LIKE(2, 0);
__NORETURN void verrx(int, const char *, va_list) __PRINTF_LIKE(2, 0);

#endif
