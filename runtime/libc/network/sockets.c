/* The system calls on sockets. */
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "kernel.h"

int socket(int family, int type, int protocol) { return checked(SYS_socket, family, type, protocol); }

int socketpair(int family, int type, int protocol, int ends[2])
{
    return checked(SYS_socketpair, family, type, protocol, ends);
}

int bind(int socket, const struct sockaddr *address, socklen_t size)
{
    return checked(SYS_bind, socket, address, size);
}

int listen(int socket, int backlog) { return checked(SYS_listen, socket, backlog); }
int shutdown(int socket, int how) { return checked(SYS_shutdown, socket, how); }
int accept(int socket, struct sockaddr *address, socklen_t *size) { return checked(SYS_accept, socket, address, size); }

int accept4(int socket, struct sockaddr *address, socklen_t *size, int flags)
{
    return checked(SYS_accept4, socket, address, size, flags);
}

int connect(int socket, const struct sockaddr *address, socklen_t size)
{
    return checked(SYS_connect, socket, address, size);
}

int getsockname(int socket, struct sockaddr *address, socklen_t *size)
{
    return checked(SYS_getsockname, socket, address, size);
}

int getpeername(int socket, struct sockaddr *address, socklen_t *size)
{
    return checked(SYS_getpeername, socket, address, size);
}

int getsockopt(int socket, int level, int option, void *value, socklen_t *size)
{
    return checked(SYS_getsockopt, socket, level, option, value, size);
}

int setsockopt(int socket, int level, int option, const void *value, socklen_t size)
{
    return checked(SYS_setsockopt, socket, level, option, value, size);
}

ssize_t send(int socket, const void *bytes, size_t size, int flags)
{
    return checked(SYS_sendto, socket, bytes, size, flags, NULL, 0);
}

ssize_t recv(int socket, void *bytes, size_t size, int flags)
{
    return checked(SYS_recvfrom, socket, bytes, size, flags, NULL, NULL);
}

ssize_t sendto(int socket, const void *bytes, size_t size, int flags, const struct sockaddr *to, socklen_t to_size)
{
    return checked(SYS_sendto, socket, bytes, size, flags, to, to_size);
}

ssize_t recvfrom(int socket, void *bytes, size_t size, int flags, struct sockaddr *from, socklen_t *from_size)
{
    return checked(SYS_recvfrom, socket, bytes, size, flags, from, from_size);
}

ssize_t sendmsg(int socket, const struct msghdr *message, int flags)
{
    return checked(SYS_sendmsg, socket, message, flags);
}

ssize_t recvmsg(int socket, struct msghdr *message, int flags) { return checked(SYS_recvmsg, socket, message, flags); }

int sendmmsg(int socket, struct mmsghdr *messages, unsigned count, int flags)
{
    return checked(SYS_sendmmsg, socket, messages, count, flags);
}

int recvmmsg(int socket, struct mmsghdr *messages, unsigned count, int flags, struct timespec *timeout)
{
    return checked(SYS_recvmmsg, socket, messages, count, flags, timeout);
}

int sockatmark(int socket)
{
    int is_at_mark;
    return checked(SYS_ioctl, socket, SIOCATMARK, &is_at_mark) < 0 ? -1 : is_at_mark;
}

struct cmsghdr *__cmsg_nxthdr(const struct msghdr *message, const struct cmsghdr *header)
{
    size_t left = (char *)message->msg_control + message->msg_controllen - (char *)header;
    if (header->cmsg_len < sizeof *header || header->cmsg_len > left
        || CMSG_ALIGN(header->cmsg_len) + sizeof *header > left)
        return NULL;
    return (struct cmsghdr *)((char *)header + CMSG_ALIGN(header->cmsg_len));
}
