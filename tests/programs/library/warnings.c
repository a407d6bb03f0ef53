// The messages of <err.h>, without the program's name.
// stdout: cannot open 7: No such file or directory
// stdout: plain
// stdout: Permission denied
// exit: 3
#include "support/check.h"

#include <err.h>
#include <unistd.h>

static FILE *messages;

static void show_messages(void)
{
    char line[4200];
    for (rewind(messages); fgets_unlocked(line, sizeof line, messages);)
        fputs_unlocked(strstr(line, ": ") + 2, stdout);
}

int main(void)
{
    messages = tmpfile();
    dup2(fileno(messages), STDERR_FILENO);
    atexit(show_messages);
    errno = ENOENT;
    warn("cannot open %d", 7);
    warnx("plain");
    errno = EACCES;
    err(3, NULL);
}
