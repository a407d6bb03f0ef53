// Freeing a block twice, or resizing a freed one, stops the program.
// interpreter: no, it tests the real heap
#include "support/check.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static void check_stops(size_t size, int between, int resizes)
{
    static void *volatile others[1000];
    int status;
    if (fork() == 0) {
        void *volatile block = malloc(size);
        for (int index = 0; index < between; index++)
            others[index] = malloc(size);
        free(block);
        for (int index = 0; index < between; index++)
            free(others[index]);
        close(2);
        if (resizes)
            block = realloc(block, size);
        else
            free(block);
        _exit(0);
    }
    CHECK(wait(&status) > 0 && WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
}

int main(void)
{
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    check_stops(24, 0, 0);
    check_stops(24, 1000, 0);
    check_stops(24, 1, 1);
    check_stops(50000, 10, 0);
    check_stops(1 << 20, 1, 0);
}
