// Calls that fail give the errors that glibc's do, among them a full disk, a closed pipe and exhausted limits.
// interpreter: no, it needs more of Linux
#include "support/system.h"

#include <arpa/inet.h>
#include <dirent.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <sys/statvfs.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/uio.h>
#include <sys/xattr.h>
#include <termios.h>

#define SHOW(...) do { \
    errno = 0; \
    long result = (long)(__VA_ARGS__); \
    printf("%s = %ld, %s\n", #__VA_ARGS__, result, strerror(errno)); \
} while (0)

enum { CLOSED = 99, NO_PROCESS = 0x7ffffff0 };
static char bytes[8192];

static void show_paths(void)
{
    struct stat status;
    SHOW(open("missing", O_RDONLY));
    SHOW(open("folder", O_WRONLY));
    SHOW(open("loop", O_RDONLY));
    SHOW(openat(CLOSED, "file", O_RDONLY));
    SHOW(stat("file/below", &status));
    SHOW(faccessat(AT_FDCWD, "file", X_OK, AT_EACCESS));
    SHOW(faccessat(AT_FDCWD, "file", R_OK, 1));
    SHOW(fchmodat(AT_FDCWD, "loop", 0600, AT_SYMLINK_NOFOLLOW));
    SHOW(fchmodat(AT_FDCWD, "file", 0600, 1));
    SHOW(lchmod("missing", 0600));
    SHOW(fchownat(AT_FDCWD, "missing", -1, -1, 0));
    SHOW(linkat(AT_FDCWD, "file", AT_FDCWD, "loop", 0));
    SHOW(symlinkat("target", AT_FDCWD, "file"));
    SHOW(readlinkat(AT_FDCWD, "file", bytes, 9));
    SHOW(mkfifoat(AT_FDCWD, "file", 0600));
    SHOW(mknod("new", S_IFIFO, 1UL << 40));
    SHOW(renameat2(AT_FDCWD, "file", AT_FDCWD, "loop", RENAME_NOREPLACE));
    SHOW(rename("file", "folder"));
    SHOW(rmdir("file"));
    SHOW(lutimes("missing", NULL));
    SHOW(statvfs("missing", &(struct statvfs){0}));
    SHOW(getxattr("missing", "user.name", bytes, 9));
    SHOW(pathconf("missing", _PC_NAME_MAX));
    SHOW(pathconf(".", 999));
    SHOW(opendir("file"));
    SHOW(getcwd(bytes, 2));
    SHOW(shm_open("/a/b", O_RDONLY, 0));
    SHOW(execv("file", (char *[]){"file", NULL}));
    SHOW(execvp("", (char *[]){"", NULL}));
    SHOW(nftw("missing", remove_one, 1, 0));
}

static void show_descriptors(void)
{
    int file = open("file", O_RDONLY), ends[2];
    CHECK(pipe2(ends, O_NONBLOCK) == 0);
    SHOW(read(ends[0], bytes, 1));
    SHOW(write(file, bytes, 1));
    SHOW(lseek(ends[0], 0, SEEK_SET));
    SHOW(preadv(ends[0], &(struct iovec){bytes, 1}, 1, 0));
    SHOW(dup3(file, file, 0));
    SHOW(lockf(file, F_TLOCK, 0));
    SHOW(lockf(file, 9, 0));
    SHOW(posix_fadvise(ends[0], 0, 0, POSIX_FADV_NORMAL));
    SHOW(posix_fallocate(file, 0, -1));
    SHOW(sendfile(CLOSED, file, NULL, 1));
    SHOW(futimes(CLOSED, NULL));
    SHOW(fexecve(-1, (char *[]){NULL}, (char *[]){NULL}));
    SHOW(tcgetpgrp(file));
    SHOW(tcsetattr(file, 9, &(struct termios){0}));
    SHOW(ttyname(file));
    SHOW(ttyname_r(CLOSED, bytes, 99));
    SHOW(ptsname(file));
    SHOW(grantpt(file));
    SHOW(unlockpt(CLOSED));
    SHOW(ppoll(NULL, 0, &(struct timespec){0, -1}, NULL));
    SHOW(pselect(-1, NULL, NULL, NULL, NULL, NULL));
    SHOW(epoll_create(0));
    SHOW(epoll_ctl(epoll_create1(0), EPOLL_CTL_ADD, file, &(struct epoll_event){0}));
    SHOW(eventfd_read(eventfd(0, EFD_NONBLOCK), &(eventfd_t){0}));
    SHOW(timerfd_create(99, 0));
    SHOW(inotify_add_watch(inotify_init(), "missing", IN_OPEN));
    SHOW(listen(file, 1));
    SHOW(socket(9999, SOCK_STREAM, 0));
    SHOW(recv(socket(AF_INET, SOCK_STREAM, 0), bytes, 1, 0));
    SHOW(inet_pton(AF_UNIX, "", bytes));
    SHOW(inet_ntop(AF_INET, bytes, bytes + 8, 7));
    SHOW(if_nametoindex("no-such-link"));
    SHOW(if_indextoname(999999, bytes));
}

static void show_processes(void)
{
    sigset_t none = {0};
    SHOW(wait3(NULL, 0, NULL));
    SHOW(waitid(P_ALL, 0, &(siginfo_t){0}, 0));
    SHOW(getpgid(NO_PROCESS));
    SHOW(getsid(NO_PROCESS));
    SHOW(getpriority(PRIO_PROCESS, NO_PROCESS));
    SHOW(sched_getaffinity(0, 1, &(cpu_set_t){0}));
    SHOW(sched_get_priority_max(99));
    SHOW(seteuid(-1));
    SHOW(getgroups(-1, NULL));
    SHOW(getrlimit(99, &(struct rlimit){0}));
    SHOW(sysconf(9999));
    SHOW(sysconf(_SC_SYMLOOP_MAX));
    SHOW(confstr(9999, bytes, 9));
    SHOW(signal(SIGKILL, SIG_IGN));
    SHOW(signal(SIGINT, SIG_ERR));
    SHOW(sigaction(33, NULL, &(struct sigaction){0}));
    SHOW(sigaddset(&none, 32));
    SHOW(sigprocmask(9, &none, NULL));
    SHOW(sigtimedwait(&none, NULL, &(struct timespec){0}));
    SHOW(sigqueue(NO_PROCESS, 0, (union sigval){0}));
    SHOW(timer_create(99, NULL, &(timer_t){0}));
    SHOW(clock_getcpuclockid(NO_PROCESS, &(clockid_t){0}));
    SHOW(mmap(NULL, 0, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    SHOW(posix_madvise(bytes, 1, 999));
    SHOW(sbrk(1L << 60));
}

static FILE *stream_to_closed_pipe(void)
{
    int ends[2];
    CHECK(pipe(ends) == 0 && close(ends[0]) == 0);
    return fdopen(ends[1], "w");
}

static void show_exhaustion(void)
{
    FILE *full = fopen("/dev/full", "w");
    SHOW((putc('x', full), fflush(full)));
    SHOW(ferror(full) != 0);
    SHOW(fprintf(full, "%100000d", 1));
    SHOW(dprintf(fileno(full), "text"));

    signal(SIGPIPE, SIG_DFL);
    fflush(stdout);
    pid_t child = fork();
    FILE *unread = stream_to_closed_pipe();
    putc('x', unread);
    if (child == 0)
        _exit(fflush(unread));
    CHECK(ending_of(child) == -SIGPIPE);
    signal(SIGPIPE, SIG_IGN);
    SHOW(fclose(unread));

    struct rlimit usual;
    signal(SIGXFSZ, SIG_IGN);
    CHECK(getrlimit(RLIMIT_FSIZE, &usual) == 0);
    FILE *large = fopen("large", "w");
    CHECK(setrlimit(RLIMIT_FSIZE, &(struct rlimit){10, usual.rlim_max}) == 0);
    SHOW((fputs("more than ten bytes", large), fclose(large)));
    CHECK(setrlimit(RLIMIT_FSIZE, &usual) == 0);

    CHECK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){3, 3}) == 0);
    SHOW(fopen("file", "r"));
    SHOW(opendir("."));
    SHOW(pipe((int[2]){0}));

    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){256 << 20, 256 << 20}) == 0);
    void *volatile block;
    SHOW(block = malloc(512 << 20));
    SHOW(mmap(NULL, 512 << 20, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
}

int main(void)
{
    enter_scratch_folder();
    write_file("file", "text", 0600);
    CHECK(mkdir("folder", 0700) == 0 && symlink("loop", "loop") == 0);
    puts("errors:");
    show_paths();
    show_descriptors();
    show_processes();
    fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        show_exhaustion();
        return 0;
    }
    CHECK(ending_of(child) == 0);
    remove_scratch_folder();
}
