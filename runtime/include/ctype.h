/* Character classes (C17 7.4). */
#ifndef _CTYPE_H
#define _CTYPE_H

#include <features.h>

int isalnum(int);
int isalpha(int);
int isblank(int);
int iscntrl(int);
int isdigit(int);
int isgraph(int);
int islower(int);
int isprint(int);
int ispunct(int);
int isspace(int);
int isupper(int);
int isxdigit(int);
int tolower(int);
int toupper(int);

#ifdef __WITH_POSIX
#include <bits/locale_t.h>

int isascii(int);
int toascii(int);
int isalnum_l(int, locale_t);
int isalpha_l(int, locale_t);
int isblank_l(int, locale_t);
int iscntrl_l(int, locale_t);
int isdigit_l(int, locale_t);
int isgraph_l(int, locale_t);
int islower_l(int, locale_t);
int isprint_l(int, locale_t);
int ispunct_l(int, locale_t);
int isspace_l(int, locale_t);
int isupper_l(int, locale_t);
int isxdigit_l(int, locale_t);
int tolower_l(int, locale_t);
int toupper_l(int, locale_t);
#define _tolower(c) tolower(c)
#define _toupper(c) toupper(c)
#endif

/* The classes of each character from -128 to 255, as bits. */
extern const unsigned char __character_classes[384];
#define __UPPER 1
#define __LOWER 2
#define __DIGIT 4
#define __SPACE 8
#define __PUNCTUATION 16
#define __HEX_DIGIT 32
#define __IS_IN_CLASS(c, classes) ((__character_classes + 128)[(int)(c)] & (classes))

#define isalnum(c) __IS_IN_CLASS(c, __UPPER | __LOWER | __DIGIT)
#define isalpha(c) __IS_IN_CLASS(c, __UPPER | __LOWER)
#define isdigit(c) ((unsigned)(c) - '0' < 10)
#define islower(c) ((unsigned)(c) - 'a' < 26)
#define isprint(c) ((unsigned)(c) - ' ' < 95)
#define ispunct(c) __IS_IN_CLASS(c, __PUNCTUATION)
#define isspace(c) __IS_IN_CLASS(c, __SPACE)
#define isupper(c) ((unsigned)(c) - 'A' < 26)
#define isxdigit(c) __IS_IN_CLASS(c, __HEX_DIGIT)

#endif
