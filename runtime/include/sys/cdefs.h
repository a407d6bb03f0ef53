/* The macros with which headers from glibc and BSD decorate their declarations. */
#ifdef __lathe_system_libc__

/* glibc's checking wrappers need __builtin_va_arg_pack, and __builtin_object_size after inlining. Lathe has neither. */
#undef __USE_FORTIFY_LEVEL
#define __USE_FORTIFY_LEVEL 0
#include_next <sys/cdefs.h>
#undef __va_arg_pack
#undef __va_arg_pack_len

#elif !defined _SYS_CDEFS_H
#define _SYS_CDEFS_H

#include <features.h>

#define __BEGIN_DECLS
#define __END_DECLS
#define __THROW
#define __THROWNL
#define __P(parameters) parameters
#define __CONCAT(a, b) a##b
#define __STRING(text) #text

#endif
