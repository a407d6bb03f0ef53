/* The POSIX system calls on descriptors, paths and processes. */
#ifndef _UNISTD_H
#define _UNISTD_H

#include <bits/configuration.h>
#include <bits/lockf.h>
#include <bits/seek.h>
#include <sys/types.h>

typedef long intptr_t;
typedef unsigned socklen_t;

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4

ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
ssize_t pread(int, void *, size_t, off_t);
ssize_t pwrite(int, const void *, size_t, off_t);
off_t lseek(int, off_t, int);
int close(int);
int dup(int);
int dup2(int, int);
int pipe(int[2]);
int fsync(int);
int fdatasync(int);
int ftruncate(int, off_t);
int fchown(int, uid_t, gid_t);
int fchdir(int);
int isatty(int);
char *ttyname(int);
int ttyname_r(int, char *, size_t);
pid_t tcgetpgrp(int);
int tcsetpgrp(int, pid_t);
long fpathconf(int, int);
void sync(void);

int access(const char *, int);
int chdir(const char *);
int chown(const char *, uid_t, gid_t);
int lchown(const char *, uid_t, gid_t);
char *getcwd(char *, size_t);
int link(const char *, const char *);
int symlink(const char *, const char *);
ssize_t readlink(const char *, char *, size_t);
int truncate(const char *, off_t);
int unlink(const char *);
int unlinkat(int, const char *, int);
int rmdir(const char *);
int faccessat(int, const char *, int, int);
int fchownat(int, const char *, uid_t, gid_t, int);
int linkat(int, const char *, int, const char *, int);
int symlinkat(const char *, int, const char *);
ssize_t readlinkat(int, const char *, char *, size_t);
long pathconf(const char *, int);

pid_t fork(void);
int execl(const char *, const char *, ...);
int execle(const char *, const char *, ...);
int execlp(const char *, const char *, ...);
int execv(const char *, char *const[]);
int execve(const char *, char *const[], char *const[]);
int execvp(const char *, char *const[]);
int fexecve(int, char *const[], char *const[]);
__NORETURN void _exit(int);
pid_t getpid(void);
pid_t getppid(void);
pid_t getpgrp(void);
int setpgid(pid_t, pid_t);
pid_t setsid(void);
uid_t getuid(void);
uid_t geteuid(void);
gid_t getgid(void);
gid_t getegid(void);
pid_t getpgid(pid_t);
pid_t getsid(pid_t);
int setpgrp(void);
int getgroups(int, gid_t[]);
int setuid(uid_t);
int setgid(gid_t);
int seteuid(uid_t);
int setegid(gid_t);
int setreuid(uid_t, uid_t);
int setregid(gid_t, gid_t);
char *getlogin(void);
int getlogin_r(char *, size_t);
int nice(int);

unsigned alarm(unsigned);
int pause(void);
unsigned sleep(unsigned);
void swab(const void *, void *, ssize_t);
int usleep(useconds_t);
long sysconf(int);
size_t confstr(int, char *, size_t);
int gethostname(char *, size_t);

extern char *optarg;
extern int optind, opterr, optopt;
int getopt(int, char *const[], const char *);

#if defined __WITH_BSD || defined _XOPEN_SOURCE
long gethostid(void);
char *crypt(const char *, const char *);
#endif

#ifdef __WITH_BSD
__RETURNS_TWICE pid_t vfork(void);
int getpagesize(void);
int getentropy(void *, size_t);
long syscall(long, ...);
int brk(void *);
void *sbrk(intptr_t);
int chroot(const char *);
void closefrom(int);
int daemon(int, int);
int getdtablesize(void);
int getdomainname(char *, size_t);
int setdomainname(const char *, size_t);
int sethostname(const char *, size_t);
char *getpass(const char *);
char *getusershell(void);
void setusershell(void);
void endusershell(void);
#define L_SET SEEK_SET
#define L_INCR SEEK_CUR
#define L_XTND SEEK_END
#endif

#ifdef __WITH_GNU
extern char **environ;
int pipe2(int[2], int);
int dup3(int, int, int);
pid_t gettid(void);
int execvpe(const char *, char *const[], char *const[]);
int execveat(int, const char *, char *const[], char *const[], int);
int euidaccess(const char *, int);
int eaccess(const char *, int);
char *get_current_dir_name(void);
int getresuid(uid_t *, uid_t *, uid_t *);
int getresgid(gid_t *, gid_t *, gid_t *);
int setresuid(uid_t, uid_t, uid_t);
int setresgid(gid_t, gid_t, gid_t);
int syncfs(int);
int close_range(unsigned, unsigned, int);
ssize_t copy_file_range(int, off_t *, int, off_t *, size_t, unsigned);

#define SEEK_DATA 3
#define SEEK_HOLE 4
#define CLOSE_RANGE_UNSHARE 2
#define CLOSE_RANGE_CLOEXEC 4

#define TEMP_FAILURE_RETRY(call) __extension__({ \
    long __result; \
    while ((__result = (long)(call)) == -1 && errno == EINTR) {} \
    __result; \
})
#endif

#ifdef __WITH_LARGE_FILE_NAMES
#define lseek64 lseek
#define pread64 pread
#define pwrite64 pwrite
#define truncate64 truncate
#define ftruncate64 ftruncate
#define lockf64 lockf
#endif

#endif
