/* Who is logged in, their password, and the shells that they may have. */
#include <fcntl.h>
#include <limits.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "database.h"
#include "kernel.h"

int getlogin_r(char *name, size_t size)
{
    char text[1024] = "";
    unsigned id;
    int file = checked(SYS_open, "/proc/self/loginuid", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    kernel(SYS_read, file, text, sizeof text - 1);
    kernel(SYS_close, file);
    if (!__parse_id(text, &id) || id == (uid_t)-1)
        return errno = ENXIO;
    struct passwd user, *found;
    int error = getpwuid_r(id, &user, text, sizeof text, &found);
    if (!found)
        return errno = error ? error : ENOENT;
    return strlcpy(name, user.pw_name, size) < size ? 0 : (errno = ERANGE);
}

char *getlogin(void)
{
    static char name[LOGIN_NAME_MAX];
    return getlogin_r(name, sizeof name) ? NULL : name;
}

char *getpass(const char *prompt)
{
    static char *line;
    static size_t capacity;
    FILE *terminal = fopen("/dev/tty", "r+e"), *in = terminal ? terminal : stdin, *out = terminal ? terminal : stderr;
    struct termios usual, silent;
    bool is_silenced = tcgetattr(fileno(in), &usual) == 0;
    if (is_silenced) {
        silent = usual;
        silent.c_lflag &= ~(ECHO | ISIG);
        tcsetattr(fileno(in), TCSAFLUSH, &silent);
    }
    fputs(prompt, out);
    fflush(out);
    ssize_t length = getline(&line, &capacity, in);
    if (line)
        line[length > 0 ? strcspn(line, "\n") : 0] = 0;
    if (is_silenced) {
        kernel(SYS_write, fileno(out), "\n", 1);
        tcsetattr(fileno(in), TCSAFLUSH, &usual);
    }
    if (terminal)
        fclose(terminal);
    return line;
}

static bool parse_shell(char *line, const struct key *key, void *record, struct space *space)
{
    *(char **)record = __keep_text(space, __next_word(&line, BLANKS));
    return true;
}

static const struct database shells = {"/etc/shells", "#\n", parse_shell};
static struct shared_space shell_listing;

char *getusershell(void)
{
    char *shell;
    return __next_shared(&shells, &shell, &shell_listing) ? shell : NULL;
}

void setusershell(void) { __close_cursor(&shell_listing); }
void endusershell(void) { __close_cursor(&shell_listing); }
