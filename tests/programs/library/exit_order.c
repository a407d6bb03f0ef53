// The last thread to end runs the exit handlers, newest first, then the destructors, and then flushes.
// flags: -pthread
// stdout: constructor main thread second first destructor
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

__attribute__((constructor)) static void construct(void) { printf("constructor"); }
__attribute__((destructor)) static void destruct(void) { printf(" destructor\n"); }
static void first(void) { printf(" first"); }
static void second(void) { printf(" second"); }
static void nothing(void) {}

static void *outlive(void *main_thread)
{
    pthread_join((pthread_t)main_thread, NULL);
    printf(" thread");
    return NULL;
}

int main(void)
{
    atexit(first);
    for (int count = 0; count < 100; count++)
        atexit(nothing);
    atexit(second);
    pthread_t thread;
    pthread_create(&thread, NULL, outlive, (void *)pthread_self());
    printf(" main");
    pthread_exit(NULL);
}
