/* What a program can count on with no operating system. Its image has six megabytes. */
#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static volatile char image[6 << 20] = {1, [sizeof image - 1] = 1}, zeros[1 << 20];
static _Thread_local volatile int own = 7;

static void last(void) { puts("last"); }
static void report(int number) { printf("signal %d\n", number); }

/* In megabytes. All of it is given back. */
static int heap_size(void)
{
    int count = 0;
    void **list = NULL;
    for (void **block; (block = malloc(1 << 20)); list = block, count++)
        memset(block, count, 1 << 20), *block = list;
    for (void **next; list; list = next)
        next = *list, free(list);
    return count;
}

static int keeps_contents_while_growing(void)
{
    char *bytes = calloc(1, 1);
    for (size_t size = 2; size <= 8 << 20; size *= 2)
        bytes = realloc(bytes, size), bytes[size - 1] = 1;
    int sum = 0;
    for (size_t size = 2; size <= 8 << 20; size *= 2)
        sum += bytes[size - 1];
    free(bytes);
    return sum == 23;
}

int main(void)
{
    int first_size = heap_size();
    printf("%d\n", first_size);
    printf("%g %g %d %d %d\n", sqrt(own - 5), sin(own - 5), own, image[0] == image[sizeof image - 1] && !zeros[99999],
           keeps_contents_while_growing() && heap_size() > first_size - 8);
    struct timespec before, after;
    clock_gettime(CLOCK_MONOTONIC, &before), usleep(30000), clock_gettime(CLOCK_MONOTONIC, &after);
    long slept = (after.tv_sec - before.tv_sec) * 1000000000 + after.tv_nsec - before.tv_nsec;
    printf("%d %d %d\n", slept >= 30000000, clock() > 0, time(NULL) > 1600000000);
    int opening = fopen("file", "r") ? 0 : errno, forking = fork() < 0 ? errno : 0, removing = remove("file") ? errno : 0;
    printf("%d %d %d\n", opening, forking, removing);
    signal(SIGUSR1, report), raise(SIGUSR1), atexit(last);
    return 3;
}
