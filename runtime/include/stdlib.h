/* General utilities (C17 7.22, POSIX). */
#ifndef _STDLIB_H
#define _STDLIB_H

#include <bits/size_t.h>

typedef __WCHAR_TYPE__ wchar_t;
typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;
typedef struct { long long quot, rem; } lldiv_t;

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
#define MB_CUR_MAX (__ctype_get_mb_cur_max())
size_t __ctype_get_mb_cur_max(void);

double atof(const char *);
int atoi(const char *);
long atol(const char *);
long long atoll(const char *);
float strtof(const char *, char **);
double strtod(const char *, char **);
long double strtold(const char *, char **);
long strtol(const char *, char **, int) __IN_C23(strtol);
long long strtoll(const char *, char **, int) __IN_C23(strtol);
unsigned long strtoul(const char *, char **, int) __IN_C23(strtoul);
unsigned long long strtoull(const char *, char **, int) __IN_C23(strtoul);

int rand(void);
void srand(unsigned);

void *malloc(size_t);
void *calloc(size_t, size_t);
void *realloc(void *, size_t);
void *aligned_alloc(size_t, size_t);
void free(void *);

__NORETURN void abort(void);
__NORETURN void exit(int);
__NORETURN void quick_exit(int);
__NORETURN void _Exit(int);
int atexit(void (*)(void));
int at_quick_exit(void (*)(void));
char *getenv(const char *);
int system(const char *);

void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));

int abs(int);
long labs(long);
long long llabs(long long);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);

int mblen(const char *, size_t);
int mbtowc(wchar_t *, const char *, size_t);
int wctomb(char *, wchar_t);
size_t mbstowcs(wchar_t *, const char *, size_t);
size_t wcstombs(char *, const wchar_t *, size_t);

#ifdef __WITH_C23
int strfromf(char *, size_t, const char *, float);
int strfromd(char *, size_t, const char *, double);
int strfroml(char *, size_t, const char *, long double);
#endif

#ifdef __WITH_POSIX
#include <bits/wait_status.h>

int posix_memalign(void **, size_t, size_t);
int setenv(const char *, const char *, int);
int unsetenv(const char *);
int putenv(char *);
int mkstemp(char *);
char *mkdtemp(char *);
char *realpath(const char *, char *);
int posix_openpt(int);
int grantpt(int);
int unlockpt(int);
char *ptsname(int);
int rand_r(unsigned *);
long random(void);
void srandom(unsigned);
double drand48(void);
double erand48(unsigned short[3]);
long lrand48(void);
long nrand48(unsigned short[3]);
long mrand48(void);
long jrand48(unsigned short[3]);
void srand48(long);
unsigned short *seed48(unsigned short[3]);
void lcong48(unsigned short[7]);
char *initstate(unsigned, char *, size_t);
char *setstate(char *);
int getsubopt(char **, char *const *, char **);
long a64l(const char *);
char *l64a(long);
#endif

#ifdef __WITH_BSD
#include <alloca.h>
#include <sys/types.h>

void *reallocarray(void *, size_t, size_t);
void *valloc(size_t);
int clearenv(void);
int getloadavg(double[], int);
int rpmatch(const char *);
char *mktemp(char *);
int mkstemps(char *, int);
char *ecvt(double, int, int *, int *);
char *fcvt(double, int, int *, int *);
char *gcvt(double, int, char *);
long long strtoq(const char *, char **, int);
unsigned long long strtouq(const char *, char **, int);
#endif

#ifdef __WITH_GNU
char *canonicalize_file_name(const char *);
int getpt(void);
int ptsname_r(int, char *, size_t);
#include <bits/locale_t.h>

char *secure_getenv(const char *);
int mkostemp(char *, int);
int mkostemps(char *, int, int);
int mkstemp64(char *);
int mkostemp64(char *, int);
float strtof_l(const char *, char **, locale_t);
double strtod_l(const char *, char **, locale_t);
long double strtold_l(const char *, char **, locale_t);
long strtol_l(const char *, char **, int, locale_t);
long long strtoll_l(const char *, char **, int, locale_t);
unsigned long strtoul_l(const char *, char **, int, locale_t);
unsigned long long strtoull_l(const char *, char **, int, locale_t);
void qsort_r(void *, size_t, size_t, int (*)(const void *, const void *, void *), void *);
#endif

#endif
