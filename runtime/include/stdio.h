/* Streams (C17 7.21, POSIX). */
#ifndef _STDIO_H
#define _STDIO_H

#include <bits/seek.h>
#include <bits/size_t.h>
#include <bits/va_list.h>

typedef struct _IO_FILE FILE;
typedef struct {
    long __offset, __reserved;
} fpos_t;

#define EOF (-1)
#define BUFSIZ 8192
#define FILENAME_MAX 4096
#define FOPEN_MAX 16
#define L_tmpnam 20
#define TMP_MAX 238328
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2

extern FILE *stdin, *stdout, *stderr;
#define stdin stdin
#define stdout stdout
#define stderr stderr

int remove(const char *);
int rename(const char *, const char *);
FILE *tmpfile(void);
char *tmpnam(char *);

FILE *fopen(const char *, const char *);
FILE *freopen(const char *, const char *, FILE *);
int fclose(FILE *);
int fflush(FILE *);
void setbuf(FILE *, char *);
int setvbuf(FILE *, char *, int, size_t);

int printf(const char *, ...) __PRINTF_LIKE(1, 2);
int fprintf(FILE *, const char *, ...) __PRINTF_LIKE(2, 3);
int sprintf(char *, const char *, ...) __PRINTF_LIKE(2, 3);
int snprintf(char *, size_t, const char *, ...) __PRINTF_LIKE(3, 4);
int vprintf(const char *, va_list) __PRINTF_LIKE(1, 0);
int vfprintf(FILE *, const char *, va_list) __PRINTF_LIKE(2, 0);
int vsprintf(char *, const char *, va_list) __PRINTF_LIKE(2, 0);
int vsnprintf(char *, size_t, const char *, va_list) __PRINTF_LIKE(3, 0);

int scanf(const char *, ...) __SCANF_LIKE(1, 2);
int fscanf(FILE *, const char *, ...) __SCANF_LIKE(2, 3);
int sscanf(const char *, const char *, ...) __SCANF_LIKE(2, 3);
int vscanf(const char *, va_list) __SCANF_LIKE(1, 0);
int vfscanf(FILE *, const char *, va_list) __SCANF_LIKE(2, 0);
int vsscanf(const char *, const char *, va_list) __SCANF_LIKE(2, 0);

int fgetc(FILE *);
int getc(FILE *);
int getchar(void);
int ungetc(int, FILE *);
char *fgets(char *, int, FILE *);
size_t fread(void *, size_t, size_t, FILE *);
#if __STDC_VERSION__ < 201112L
char *gets(char *);
#endif

int fputc(int, FILE *);
int putc(int, FILE *);
int putchar(int);
int fputs(const char *, FILE *);
int puts(const char *);
size_t fwrite(const void *, size_t, size_t, FILE *);

int fseek(FILE *, long, int);
long ftell(FILE *);
void rewind(FILE *);
int fgetpos(FILE *, fpos_t *);
int fsetpos(FILE *, const fpos_t *);

void clearerr(FILE *);
int feof(FILE *);
int ferror(FILE *);
void perror(const char *);

#ifdef __WITH_POSIX
typedef long off_t;
typedef long ssize_t;
#define P_tmpdir "/tmp"

FILE *fdopen(int, const char *);
FILE *fmemopen(void *, size_t, const char *);
FILE *open_memstream(char **, size_t *);
FILE *popen(const char *, const char *);
int pclose(FILE *);
int fileno(FILE *);
int fseeko(FILE *, off_t, int);
off_t ftello(FILE *);
int renameat(int, const char *, int, const char *);
char *ctermid(char *);
#define L_ctermid 9
ssize_t getline(char **, size_t *, FILE *);
ssize_t getdelim(char **, size_t *, int, FILE *);
int dprintf(int, const char *, ...) __PRINTF_LIKE(2, 3);
int vdprintf(int, const char *, va_list) __PRINTF_LIKE(2, 0);
void flockfile(FILE *);
int ftrylockfile(FILE *);
void funlockfile(FILE *);
int getc_unlocked(FILE *);
int getchar_unlocked(void);
int putc_unlocked(int, FILE *);
int putchar_unlocked(int);
char *tempnam(const char *, const char *);
#endif

#ifdef __WITH_BSD
void setlinebuf(FILE *);
int fgetc_unlocked(FILE *);
int fputc_unlocked(int, FILE *);
size_t fread_unlocked(void *, size_t, size_t, FILE *);
size_t fwrite_unlocked(const void *, size_t, size_t, FILE *);
int fflush_unlocked(FILE *);
int feof_unlocked(FILE *);
int ferror_unlocked(FILE *);
int fileno_unlocked(FILE *);
void clearerr_unlocked(FILE *);
void setbuffer(FILE *, char *, size_t);
int getw(FILE *);
int putw(int, FILE *);
#endif

#ifdef __WITH_GNU
#define RENAME_NOREPLACE 1
#define RENAME_EXCHANGE 2
#define RENAME_WHITEOUT 4
int renameat2(int, const char *, int, const char *, unsigned);
char *fgets_unlocked(char *, int, FILE *);
int fputs_unlocked(const char *, FILE *);
int asprintf(char **, const char *, ...) __PRINTF_LIKE(2, 3);
int vasprintf(char **, const char *, va_list) __PRINTF_LIKE(2, 0);

typedef ssize_t cookie_read_function_t(void *, char *, size_t);
typedef ssize_t cookie_write_function_t(void *, const char *, size_t);
typedef int cookie_seek_function_t(void *, off_t *, int);
typedef int cookie_close_function_t(void *);
typedef struct {
    cookie_read_function_t *read;
    cookie_write_function_t *write;
    cookie_seek_function_t *seek;
    cookie_close_function_t *close;
} cookie_io_functions_t;

FILE *fopencookie(void *, const char *, cookie_io_functions_t);
#endif

#if defined __WITH_GNU || defined _LARGEFILE64_SOURCE
typedef long off64_t;
typedef fpos_t fpos64_t;

FILE *fopen64(const char *, const char *);
FILE *freopen64(const char *, const char *, FILE *);
FILE *tmpfile64(void);
int fseeko64(FILE *, off64_t, int);
off64_t ftello64(FILE *);
int fgetpos64(FILE *, fpos64_t *);
int fsetpos64(FILE *, const fpos64_t *);
#endif

#endif
