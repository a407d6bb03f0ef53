/* The type of an argument list. The system's C library knows it as __gnuc_va_list. */
#ifndef _BITS_VA_LIST_H
#define _BITS_VA_LIST_H

typedef __builtin_va_list va_list;
typedef __builtin_va_list __gnuc_va_list;
#define __GNUC_VA_LIST
#define _VA_LIST_DEFINED

#endif
