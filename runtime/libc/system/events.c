/* Linux's descriptors for events: epoll, eventfd, timerfd, signalfd and inotify. */
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>

#include "kernel.h"

int epoll_create(int size) { return checked(SYS_epoll_create, size); }
int epoll_create1(int flags) { return checked(SYS_epoll_create1, flags); }

int epoll_ctl(int set, int operation, int file, struct epoll_event *event)
{
    return checked(SYS_epoll_ctl, set, operation, file, event);
}

int epoll_wait(int set, struct epoll_event *events, int count, int timeout)
{
    return checked(SYS_epoll_wait, set, events, count, timeout);
}

int epoll_pwait(int set, struct epoll_event *events, int count, int timeout, const sigset_t *mask)
{
    return checked(SYS_epoll_pwait, set, events, count, timeout, mask, SIGNAL_SET_BYTES);
}

int eventfd(unsigned count, int flags) { return checked(SYS_eventfd2, count, flags); }
int eventfd_read(int file, eventfd_t *count) { return checked(SYS_read, file, count, sizeof *count) < 0 ? -1 : 0; }
int eventfd_write(int file, eventfd_t count) { return checked(SYS_write, file, &count, sizeof count) < 0 ? -1 : 0; }
int timerfd_create(int clock, int flags) { return checked(SYS_timerfd_create, clock, flags); }
int timerfd_gettime(int file, struct itimerspec *setting) { return checked(SYS_timerfd_gettime, file, setting); }

int timerfd_settime(int file, int flags, const struct itimerspec *setting, struct itimerspec *old)
{
    return checked(SYS_timerfd_settime, file, flags, setting, old);
}

int signalfd(int file, const sigset_t *set, int flags)
{
    return checked(SYS_signalfd4, file, set, SIGNAL_SET_BYTES, flags);
}

int inotify_init(void) { return checked(SYS_inotify_init); }
int inotify_init1(int flags) { return checked(SYS_inotify_init1, flags); }
int inotify_rm_watch(int file, int watch) { return checked(SYS_inotify_rm_watch, file, watch); }

int inotify_add_watch(int file, const char *path, uint32_t events)
{
    return checked(SYS_inotify_add_watch, file, path, events);
}
