/* What libwebp's build system would find out. It names no instruction set, so only the plain C is built. */
#ifdef __GNUC__
#define HAVE_BUILTIN_BSWAP16 1
#define HAVE_BUILTIN_BSWAP32 1
#define HAVE_BUILTIN_BSWAP64 1
#endif
