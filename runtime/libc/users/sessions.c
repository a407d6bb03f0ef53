/* The file of login sessions. struct utmp and struct utmpx are one layout. */
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>
#include <utmp.h>
#include <utmpx.h>

#include "kernel.h"

static char chosen_path[PATH_MAX];
static struct utmp current;
static off_t position;

static int open_sessions(int flags)
{
    return checked(SYS_open, *chosen_path ? chosen_path : _PATH_UTMP, flags | O_CLOEXEC);
}

static bool is_process(const struct utmp *entry)
{
    return entry->ut_type >= INIT_PROCESS && entry->ut_type <= DEAD_PROCESS;
}

static bool has_id(const struct utmp *entry, const struct utmp *key)
{
    if (!is_process(key))
        return entry->ut_type == key->ut_type;
    return is_process(entry) && strncmp(entry->ut_id, key->ut_id, sizeof key->ut_id) == 0;
}

static bool has_line(const struct utmp *entry, const struct utmp *key)
{
    return (entry->ut_type == LOGIN_PROCESS || entry->ut_type == USER_PROCESS)
        && strncmp(entry->ut_line, key->ut_line, sizeof key->ut_line) == 0;
}

/* The key is copied, since it may be the last result. */
static struct utmp *find(bool matches(const struct utmp *, const struct utmp *), struct utmp key)
{
    int file = open_sessions(O_RDONLY);
    if (file < 0)
        return NULL;
    bool is_found = false;
    while (!is_found && kernel(SYS_pread64, file, &current, sizeof current, position) == sizeof current) {
        position += sizeof current;
        is_found = !matches || matches(&current, &key);
    }
    kernel(SYS_close, file);
    if (!is_found && matches)
        errno = ESRCH;
    return is_found ? &current : NULL;
}

/* Writes under a lock, at the end if `at` is negative, and closes the file. */
static bool store(int file, const struct utmp *entry, off_t at)
{
    if (file < 0)
        return false;
    kernel(SYS_fcntl, file, F_SETLKW, &(struct flock){.l_type = F_WRLCK});
    if (at < 0)
        at = kernel(SYS_lseek, file, 0, SEEK_END) / sizeof *entry * sizeof *entry;
    bool is_written = checked(SYS_pwrite64, file, entry, sizeof *entry, at) == sizeof *entry;
    kernel(SYS_close, file);
    return is_written;
}

struct utmp *pututline(const struct utmp *entry)
{
    struct utmp copy = *entry;
    position = 0;
    off_t at = find(has_id, copy) ? position - (off_t)sizeof copy : -1;
    current = copy;
    return store(open_sessions(O_RDWR), &copy, at) ? &current : NULL;
}

int utmpname(const char *path)
{
    if (strlen(path) >= sizeof chosen_path)
        return fail(ENAMETOOLONG);
    strcpy(chosen_path, path);
    return position = 0;
}

void setutent(void) { position = 0; }
void endutent(void) { position = 0; }
struct utmp *getutent(void) { return find(NULL, current); }
struct utmp *getutid(const struct utmp *key) { return find(has_id, *key); }
struct utmp *getutline(const struct utmp *key) { return find(has_line, *key); }
void updwtmp(const char *path, const struct utmp *entry) { store(open(path, O_WRONLY | O_CLOEXEC), entry, -1); }

int utmpxname(const char *path) { return utmpname(path); }
void setutxent(void) { position = 0; }
void endutxent(void) { position = 0; }
struct utmpx *getutxent(void) { return (struct utmpx *)getutent(); }
struct utmpx *getutxid(const struct utmpx *key) { return (struct utmpx *)getutid((const struct utmp *)key); }
struct utmpx *getutxline(const struct utmpx *key) { return (struct utmpx *)getutline((const struct utmp *)key); }
struct utmpx *pututxline(const struct utmpx *entry) { return (struct utmpx *)pututline((const struct utmp *)entry); }
void updwtmpx(const char *path, const struct utmpx *entry) { updwtmp(path, (const struct utmp *)entry); }
