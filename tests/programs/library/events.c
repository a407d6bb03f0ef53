// Sockets on the loopback interface, Linux's event descriptors, timers, queued signals and shared memory.
// interpreter: no, it needs more of Linux
#include "support/system.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/tcp.h>
#include <semaphore.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <sys/mman.h>
#include <sys/msg.h>
#include <sys/sem.h>
#include <sys/sendfile.h>
#include <sys/shm.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>

static const struct itimerspec soon = {.it_value.tv_nsec = 1000};

static void await(int file)
{
    int set = epoll_create1(EPOLL_CLOEXEC);
    struct epoll_event events[2];
    CHECK(epoll_ctl(set, EPOLL_CTL_ADD, file, &(struct epoll_event){EPOLLIN, {.u64 = 1UL << 40}}) == 0);
    CHECK(epoll_wait(set, events, 2, 20000) == 1 && events[0].data.u64 == 1UL << 40 && close(set) == 0);
}

static void check_connection(void)
{
    struct sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0), client = socket(AF_INET, SOCK_STREAM, 0);
    CHECK(bind(listener, (struct sockaddr *)&address, size) == 0 && listen(listener, 1) == 0);
    CHECK(getsockname(listener, (struct sockaddr *)&address, &size) == 0);
    CHECK(setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0);
    CHECK(connect(client, (struct sockaddr *)&address, size) == 0);
    await(listener);
    int server = accept4(listener, (struct sockaddr *)&address, &size, SOCK_CLOEXEC), file = memfd_create("text", 0);
    CHECK_TEXT(inet_ntoa(address.sin_addr), "127.0.0.1");
    CHECK(write(file, "a file", 6) == 6 && sendfile(server, file, &(off_t){2}, 4) == 4);
    CHECK_TEXT(read_text(client), "file");
    CHECK(shutdown(client, SHUT_WR) == 0 && recv(server, &size, 1, 0) == 0);
    CHECK_ERROR(send(client, "", 1, MSG_NOSIGNAL) < 0, EPIPE);
}

static void check_passing_a_descriptor(void)
{
    int pair[2], counter = eventfd(5, 0), copy;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))] = "";
    struct iovec part = {&copy, 1};
    struct msghdr message = {NULL, 0, &part, 1, control, sizeof control};
    struct cmsghdr *header = CMSG_FIRSTHDR(&message);
    *header = (struct cmsghdr){CMSG_LEN(sizeof(int)), SOL_SOCKET, SCM_RIGHTS};
    memcpy(CMSG_DATA(header), &counter, sizeof counter);
    CHECK(socketpair(AF_UNIX, SOCK_DGRAM, 0, pair) == 0 && sendmsg(pair[0], &message, 0) == 1);
    CHECK(recvmsg(pair[1], &message, 0) == 1 && !CMSG_NXTHDR(&message, header));
    memcpy(&copy, CMSG_DATA(header), sizeof copy);
    eventfd_t count;
    CHECK(copy != counter && eventfd_write(counter, 2) == 0 && eventfd_read(copy, &count) == 0 && count == 7);
}

static void check_interfaces(void)
{
    struct ifaddrs *list, *at;
    char name[IF_NAMESIZE];
    CHECK(getifaddrs(&list) == 0);
    for (at = list; at && !(at->ifa_flags & IFF_LOOPBACK && at->ifa_addr->sa_family == AF_INET);)
        at = at->ifa_next;
    CHECK_TEXT(inet_ntoa(((struct sockaddr_in *)at->ifa_addr)->sin_addr), "127.0.0.1");
    CHECK_TEXT(inet_ntoa(((struct sockaddr_in *)at->ifa_netmask)->sin_addr), "255.0.0.0");
    CHECK_TEXT(if_indextoname(if_nametoindex(at->ifa_name), name), "lo");
    freeifaddrs(list);
    struct if_nameindex *links = if_nameindex();
    CHECK(links[0].if_name);
    for (struct if_nameindex *link = links; link->if_name; link++)
        CHECK(if_nametoindex(link->if_name) == link->if_index);
    if_freenameindex(links);
}

static void post(union sigval value) { sem_post(value.sival_ptr); }

static void check_signals_and_timers(void)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGRTMIN);
    CHECK(sigprocmask(SIG_BLOCK, &set, NULL) == 0 && sigqueue(getpid(), SIGRTMIN, (union sigval){41}) == 0);
    struct signalfd_siginfo record;
    CHECK(read(signalfd(-1, &set, 0), &record, sizeof record) == sizeof record && record.ssi_int == 41);

    timer_t timer;
    siginfo_t details;
    struct sigevent event = {.sigev_value.sival_int = 42, .sigev_signo = SIGRTMIN, .sigev_notify = SIGEV_SIGNAL};
    CHECK(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0 && timer_settime(timer, 0, &soon, NULL) == 0);
    CHECK(sigwaitinfo(&set, &details) == SIGRTMIN && details.si_code == SI_TIMER && details.si_value.sival_int == 42);
    CHECK(timer_delete(timer) == 0);

    static sem_t fired;
    sem_init(&fired, 0, 0);
    event = (struct sigevent){.sigev_value.sival_ptr = &fired, .sigev_notify = SIGEV_THREAD};
    event.sigev_notify_function = post;
    CHECK(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
    for (int round = 0; round < 2; round++)
        CHECK(timer_settime(timer, 0, &soon, NULL) == 0 && sem_wait(&fired) == 0);
    CHECK(timer_delete(timer) == 0);

    int file = timerfd_create(CLOCK_MONOTONIC, 0);
    CHECK(timerfd_settime(file, 0, &soon, NULL) == 0);
    await(file);
}

static void check_watching(void)
{
    int watcher = inotify_init1(IN_CLOEXEC), watch = inotify_add_watch(watcher, ".", IN_CREATE);
    write_file("new", "", 0600);
    _Alignas(struct inotify_event) char bytes[512];
    struct inotify_event *event = (void *)bytes;
    CHECK(read(watcher, bytes, sizeof bytes) > 0 && event->wd == watch);
    CHECK_TEXT(event->name, "new");
}

static void check_sharing(void)
{
    int segment = shmget(IPC_PRIVATE, 100, 0600), semaphores = semget(IPC_PRIVATE, 2, 0600);
    char *first = shmat(segment, NULL, 0), *second = shmat(segment, NULL, SHM_RDONLY);
    struct shmid_ds status;
    CHECK(shmctl(segment, IPC_RMID, NULL) == 0 && shmctl(segment, IPC_STAT, &status) == 0);
    strcpy(first, "shared");
    CHECK(strcmp(second, "shared") == 0 && status.shm_segsz == 100 && status.shm_nattch == 2);
    CHECK(semctl(semaphores, 1, SETVAL, 3) == 0 && semop(semaphores, &(struct sembuf){1, -2}, 1) == 0);
    CHECK(semctl(semaphores, 1, GETVAL) == 1 && semctl(semaphores, 0, IPC_RMID) == 0);
    int queue = msgget(IPC_PRIVATE, 0600);
    long sent[] = {3, 99}, received[2];
    CHECK(msgsnd(queue, sent, 8, 0) == 0 && msgrcv(queue, received, 8, 3, 0) == 8 && received[1] == 99);
    CHECK(msgctl(queue, IPC_RMID, NULL) == 0);
    const char *name = strrchr(scratch_folder, '/');
    CHECK(shm_open(name, O_CREAT | O_EXCL | O_RDWR, 0600) >= 0 && shm_unlink(name) == 0);
}

int main(void)
{
    enter_scratch_folder();
    check_connection();
    check_passing_a_descriptor();
    check_interfaces();
    check_signals_and_timers();
    check_watching();
    check_sharing();
    remove_scratch_folder();
}
