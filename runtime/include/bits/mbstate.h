/* The types that the wide-character headers share. */
#ifndef _BITS_MBSTATE_H
#define _BITS_MBSTATE_H

typedef __WINT_TYPE__ wint_t;
#define WEOF 0xffffffffU

/* A UTF-8 sequence read so far, or the second half of a surrogate pair. */
typedef struct {
    unsigned __value;
    unsigned char __missing, __length;
} mbstate_t;

#endif
