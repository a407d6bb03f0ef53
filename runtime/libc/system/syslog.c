/* Sending messages to the system's log, in the form of RFC 3164. */
#include <fcntl.h>
#include <paths.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <syslog.h>
#include <time.h>
#include <unistd.h>

#include "format.h"
#include "kernel.h"
#include "lock.h"
#include "process.h"

/* Not constant, so that a test can put a socket of its own in the logger's place. */
struct sockaddr_un __log_address = {AF_UNIX, _PATH_LOG};

static const char *tag;
static int options, usual_facility = LOG_USER, levels = 0xff, connection = -1, connection_type, log_lock;

static void disconnect(void)
{
    if (connection >= 0)
        kernel(SYS_close, connection);
    connection = -1;
}

static bool connect_as(int type)
{
    connection_type = type;
    connection = kernel(SYS_socket, AF_UNIX, type | SOCK_CLOEXEC, 0);
    if (connection >= 0 && kernel(SYS_connect, connection, &__log_address, sizeof __log_address) < 0)
        disconnect();
    return connection >= 0;
}

static bool is_connected(void) { return connection >= 0 || connect_as(SOCK_DGRAM) || connect_as(SOCK_STREAM); }

/* On a stream, the zero after a message marks its end. */
static bool send_message(const char *text, size_t length)
{
    if (is_connected()
        && kernel(SYS_sendto, connection, text, length + (connection_type == SOCK_STREAM), MSG_NOSIGNAL, NULL, 0) >= 0)
        return true;
    disconnect();
    return false;
}

void openlog(const char *name, int chosen_options, int facility)
{
    lock(&log_lock);
    tag = name ? name : tag;
    options = chosen_options;
    if (facility && !(facility & ~LOG_FACMASK))
        usual_facility = facility;
    if (options & LOG_NDELAY)
        is_connected();
    unlock(&log_lock);
}

void closelog(void)
{
    lock(&log_lock);
    disconnect();
    tag = NULL;
    unlock(&log_lock);
}

int setlogmask(int mask) { return mask ? __atomic_exchange_n(&levels, mask, __ATOMIC_RELAXED) : levels; }

static void deliver(int priority, const char *message)
{
    char stamp[32], process[16] = "", *text;
    struct tm now;
    strftime(stamp, sizeof stamp, "%b %e %T", localtime_r(&(time_t){time(NULL)}, &now));
    if (options & LOG_PID)
        sprintf(process, "[%d]", (int)kernel(SYS_getpid));
    int start, length = asprintf(&text, "<%d>%s %n%s%s: %s", priority, stamp, &start, tag ? tag : short_program_name(),
                                 process, message);
    if (length < 0)
        return;
    if (options & LOG_PERROR)
        dprintf(STDERR_FILENO, text[length - 1] == '\n' ? "%s" : "%s\n", text + start);
    /* The second try finds a logger that has been restarted. */
    if (!send_message(text, length) && !send_message(text, length) && options & LOG_CONS) {
        int console = kernel(SYS_open, _PATH_CONSOLE, O_WRONLY | O_NOCTTY | O_CLOEXEC);
        if (console >= 0) {
            dprintf(console, "%s\r\n", text + start);
            kernel(SYS_close, console);
        }
    }
    free(text);
}

void vsyslog(int priority, const char *format, va_list arguments)
{
    int saved_error = errno;
    char *message;
    if (levels & LOG_MASK(LOG_PRI(priority)) && vasprintf(&message, format, arguments) >= 0) {
        lock(&log_lock);
        deliver(LOG_PRI(priority) | (priority & LOG_FACMASK ? priority & LOG_FACMASK : usual_facility), message);
        unlock(&log_lock);
        free(message);
    }
    errno = saved_error;
}

void syslog(int priority, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsyslog(priority, format, arguments);
    va_end(arguments);
}
