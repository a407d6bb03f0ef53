// posix_spawn, vfork, clone, pseudo-terminals and waiting.
// interpreter: no, it needs more of Linux
#include "support/system.h"

#include <pty.h>
#include <sched.h>
#include <spawn.h>
#include <sys/resource.h>

static pid_t child;

static int run(const char *command, const posix_spawn_file_actions_t *actions, const posix_spawnattr_t *attributes)
{
    char *arguments[] = {"sh", "-c", (char *)command, NULL}, *environment[] = {"WORD=spawned", NULL};
    return posix_spawnp(&child, "sh", actions, attributes, arguments, environment);
}

static void check_actions(void)
{
    posix_spawn_file_actions_t actions;
    int ends[2];
    CHECK(pipe2(ends, O_CLOEXEC) == 0 && mkdir("inner", 0700) == 0);
    write_file("inner/input", "line\n", 0600);
    CHECK(posix_spawn_file_actions_init(&actions) == 0);
    CHECK(posix_spawn_file_actions_addclose(&actions, -1) == EBADF);
    CHECK(posix_spawn_file_actions_addchdir_np(&actions, "inner") == 0);
    CHECK(posix_spawn_file_actions_addopen(&actions, 0, "input", O_RDONLY, 0) == 0);
    CHECK(posix_spawn_file_actions_adddup2(&actions, ends[1], 1) == 0);
    CHECK(run("read text; echo $WORD $text; exit 4", &actions, NULL) == 0 && ending_of(child) == 4);
    CHECK_TEXT(read_text(ends[0]), "spawned line\n");
    CHECK(posix_spawn_file_actions_addopen(&actions, 5, "missing", O_RDONLY, 0) == 0);
    CHECK(run("exit", &actions, NULL) == ENOENT);
    CHECK(posix_spawn_file_actions_destroy(&actions) == 0);
}

static void check_failures(void)
{
    char *arguments[] = {"name", NULL};
    write_file("plain", "exit 6\n", 0600);
    write_file("script", "exit 6\n", 0700);
    CHECK(posix_spawn(&child, "missing", NULL, NULL, arguments, environ) == ENOENT);
    CHECK(posix_spawnp(&child, "no-such-command", NULL, NULL, arguments, environ) == ENOENT);
    CHECK(posix_spawn(&child, "plain", NULL, NULL, arguments, environ) == EACCES);
    CHECK(posix_spawnp(&child, "./script", NULL, NULL, arguments, environ) == ENOEXEC);
    CHECK_ERROR(wait(NULL) < 0, ECHILD);
    if ((child = fork()) == 0)
        _exit(execvpe("./script", arguments, environ));
    CHECK(ending_of(child) == 6);
}

static void check_attributes(void)
{
    posix_spawnattr_t attributes;
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGUSR1);
    signal(SIGUSR1, SIG_IGN);
    CHECK(run("kill -USR1 $$", NULL, NULL) == 0 && ending_of(child) == 0);
    CHECK(posix_spawnattr_init(&attributes) == 0 && posix_spawnattr_setflags(&attributes, 0x4000) == EINVAL);
    CHECK(posix_spawnattr_setsigdefault(&attributes, &set) == 0);
    CHECK(posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP) == 0);
    CHECK(run("kill -USR1 $$", NULL, &attributes) == 0 && getpgid(child) == child);
    siginfo_t ending;
    CHECK(waitid(P_PID, child, &ending, WEXITED) == 0);
    CHECK(ending.si_code == CLD_KILLED && ending.si_status == SIGUSR1 && ending.si_pid == child);
}

static volatile int shared;
static int store(void *value) { return shared = *(int *)value; }

static void check_shared_memory(void)
{
    static char stack[16384];
    pid_t borrower = vfork();
    if (borrower == 0)
        _exit(shared = 7);
    CHECK(shared == 7 && ending_of(borrower) == 7);
    CHECK(ending_of(clone(store, stack + sizeof stack, CLONE_VM | SIGCHLD, &(int){9})) == 9 && shared == 9);
}

static void check_terminal(void)
{
    int master;
    char name[64];
    if ((child = forkpty(&master, name, NULL, &(struct winsize){24, 81})) == 0) {
        struct winsize size;
        CHECK(ioctl(1, TIOCGWINSZ, &size) == 0 && size.ws_col == 81);
        CHECK(tcgetpgrp(0) == getpid() && tcgetsid(0) == getsid(0));
        CHECK_TEXT(ttyname(0), name);
        CHECK(ttyname_r(0, name, 4) == ERANGE);
        _exit(strcmp(getpass("Word?"), "secret") != 0);
    }
    CHECK_TEXT(ptsname(master), name);
    CHECK_TEXT(read_text(master), "Word?");
    CHECK(write(master, "secret\n", 7) == 7);
    CHECK(!strstr(read_text(master), "secret") && ending_of(child) == 0);
}

static void check_scheduling(void)
{
    cpu_set_t allowed, one;
    int processor = sched_getcpu(), niceness = getpriority(PRIO_PROCESS, 0);
    CHECK(sched_getaffinity(0, sizeof allowed, &allowed) == 0 && CPU_ISSET(processor, &allowed));
    CPU_ZERO(&one);
    CPU_SET(processor, &one);
    CPU_AND(&allowed, &allowed, &one);
    CHECK(CPU_COUNT(&allowed) == 1 && CPU_EQUAL(&allowed, &one));
    CHECK(sched_setaffinity(0, sizeof one, &one) == 0 && sched_getcpu() == processor);
    CPU_CLR(processor, &one);
    CHECK(CPU_COUNT(&one) == 0);
    CHECK(nice(1) == (niceness < 19 ? niceness + 1 : 19));
}

int main(void)
{
    enter_scratch_folder();
    check_actions();
    check_failures();
    check_attributes();
    check_shared_memory();
    check_terminal();
    remove_scratch_folder();
    check_scheduling();
}
