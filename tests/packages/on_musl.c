/* Reaches the parts of a C library that lean on the compiler: variadic calls, floating types, threads and jumps. */
#include <complex.h>
#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <regex.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static _Thread_local int own = 5;
static sigjmp_buf place;

static void *count(void *step)
{
    for (int round = 0; round < 1000; round++)
        free(realloc(malloc(round), round * 100)), own += (long)step;
    return (void *)(long)own;
}

static int ascending(const void *left, const void *right) { return *(const char *)left - *(const char *)right; }
static void jump(int signal) { siglongjmp(place, signal); }

int main(void)
{
    volatile double two = 2;
    double complex root = csqrt(-two * 8) * cexp(0 * two);
    printf("%.15g %.12g %.12g %.18Lg %g\n", sqrt(two), pow(two, 0.3), sin(two), expl(two), cimag(root));
    printf("%g %g %g %ld %a\n", fmod(7, two), fma(two, 3, 4), floor(-two / 3), lrint(two + 0.5), strtod("0.1", 0));
    pthread_t threads[2];
    for (long index = 0; index < 2; index++)
        pthread_create(&threads[index], 0, count, (void *)(index + 1));
    for (int index = 0; index < 2; index++) {
        void *result;
        pthread_join(threads[index], &result);
        printf("%ld %d\n", (long)result, own);
    }
    char text[40] = "toolchain";
    qsort(text, strlen(text), 1, ascending);
    regex_t pattern;
    printf("%s %d\n", text, regcomp(&pattern, "^a.*o{2}t$", REG_EXTENDED) || regexec(&pattern, text, 0, 0, 0));
    strftime(text, sizeof text, "%F %a", gmtime(&(time_t){1000000000}));
    printf("%s %d\n", text, !fopen("/nowhere", "r") && errno == ENOENT);
    signal(SIGUSR1, jump);
    if (sigsetjmp(place, 1))
        puts("jumped");
    else
        raise(SIGUSR1);
}
