/* What NLopt's build system would find out. */
#define HAVE_COPYSIGN 1
#define HAVE_FPCLASSIFY 1
#define HAVE_ISINF 1
#define HAVE_ISNAN 1
#define THREADLOCAL
