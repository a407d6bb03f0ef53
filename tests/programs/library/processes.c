// The environment, child processes, signals and non-local jumps.
#include "support/check.h"

#include <setjmp.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static sigjmp_buf escape;
static volatile sig_atomic_t caught;

static void count_signal(int number) { caught++; }
static void jump_out(int number) { siglongjmp(escape, 0); }

static int status_of(pid_t child)
{
    int status;
    CHECK(waitpid(child, &status, 0) == child);
    return status;
}

static void check_children(void)
{
    CHECK(setenv("WORD", "one", 1) == 0 && setenv("WORD", "two", 0) == 0 && putenv("PATH=/missing:/bin") == 0);
    CHECK_ERROR(setenv("A=B", "", 1) < 0, EINVAL);
    char line[16];
    FILE *output = popen("echo $WORD; exit 3", "r");
    CHECK_TEXT(fgets(line, sizeof line, output), "one\n");
    CHECK(WEXITSTATUS(pclose(output)) == 3);
    FILE *input = popen("read status; exit $status", "w");
    CHECK(fputs("4\n", input) >= 0 && WEXITSTATUS(pclose(input)) == 4);
    CHECK(unsetenv("WORD") == 0 && !getenv("WORD") && WEXITSTATUS(system("exit ${WORD:-5}")) == 5);

    pid_t child = fork();
    if (child == 0)
        execlp("sh", "sh", "-c", "exit $0", "6", (char *)NULL);
    CHECK(WEXITSTATUS(status_of(child)) == 6);
    if ((child = fork()) == 0)
        abort();
    CHECK(WTERMSIG(status_of(child)) == SIGABRT);
    CHECK_ERROR(execlp("no-such-program", "", (char *)NULL) < 0, ENOENT);
}

static void check_exit_gives_back_unread_input(void)
{
    FILE *file = tmpfile();
    CHECK(file && write(fileno(file), "one\ntwo\n", 8) == 8 && lseek(fileno(file), 0, SEEK_SET) == 0);
    pid_t child = fork();
    if (child == 0)
        exit(!fgets((char[8]){0}, 8, file));
    CHECK(status_of(child) == 0 && lseek(fileno(file), 0, SEEK_CUR) == 4);
}

static void check_signals(void)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGUSR1);
    CHECK(signal(SIGUSR1, count_signal) == SIG_DFL && sigprocmask(SIG_BLOCK, &set, NULL) == 0);
    CHECK(raise(SIGUSR1) == 0 && caught == 0 && sigprocmask(SIG_UNBLOCK, &set, NULL) == 0 && caught == 1);
    signal(SIGUSR1, jump_out);
    if (sigsetjmp(escape, 1) != 1) {
        raise(SIGUSR1);
        CHECK(!"the handler jumps");
    }
    CHECK(sigprocmask(SIG_BLOCK, NULL, &set) == 0 && !sigismember(&set, SIGUSR1));
}

int main(void)
{
    check_children();
    check_exit_gives_back_unread_input();
    check_signals();
}
