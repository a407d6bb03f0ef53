// The resolver and syslog, each against a server that this test starts, and dlopen's refusal.
// It reaches into the library to name those servers, so the machine's own are never asked.
// interpreter: no, it needs more of Linux
#include "support/system.h"

#include <arpa/inet.h>
#include <dlfcn.h>
#include <poll.h>
#include <sys/un.h>
#include <syslog.h>

#include "../../../runtime/libc/network/hosts.h"

enum { A = 1, PTR = 12, AAAA = 28, CUT_SHORT = 0x200, SERVER_FAILURE = 2, NO_SUCH_NAME = 3 };

// The parts of a record (RFC 1035, 4.1.3). The question's name is at offset 12.
#define ASKED "\300\14"
#define OF_TYPE(type) "\0" type "\0\1\0\0\0\74\0"
#define WWW "\3www\4test"
#define REPLY(name, type, flags, count, records) {name, type, flags, count, records, sizeof records - 1}

static const struct reply { const char *name; int type, flags, count; const char *records; int size; } replies[] = {
    REPLY(WWW, A, 0, 2, ASKED OF_TYPE("\1") "\4\177\0\0\2" ASKED OF_TYPE("\1") "\4\177\0\0\3"),
    REPLY(WWW, AAAA, 0, 1, ASKED OF_TYPE("\34") "\20\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\1"),
    REPLY("\4link\4test", A, 0, 3, ASKED OF_TYPE("\5") "\6\3www\300\21" "\5other\0" OF_TYPE("\1") "\4\177\0\0\11"
                                   WWW "\0" OF_TYPE("\1") "\4\177\0\0\2"),
    REPLY("\4link\4test", AAAA, 0, 0, ""),
    REPLY("\4long\4test", A, CUT_SHORT, 1, ASKED OF_TYPE("\1") "\4\177\0\0\4"),
    REPLY("\4sick\4test", A, SERVER_FAILURE, 0, ""),
    REPLY("\4loop\4test", A, 0, 1, "\300\33" OF_TYPE("\1") "\4\177\0\0\5"),
    REPLY("\4over\4test", A, 0, 1, ASKED OF_TYPE("\1") "\77\177\0\0\6"),
    REPLY("\4wide\4test", A, 0, 1, ASKED OF_TYPE("\1") "\5\177\0\0\6\6"),
    REPLY("\0012\0010\0010\003127\7in-addr\4arpa", PTR, 0, 1, ASKED OF_TYPE("\14") "\12" WWW "\0"),
    REPLY("\0013\0010\0010\003127\7in-addr\4arpa", PTR, 0, 1, ASKED OF_TYPE("\14") "\5\3a;b\0"),
};

// Turns a query into its reply, and gives the new size.
static int answer(char *message, int size, bool is_stream)
{
    struct reply chosen = {.flags = NO_SUCH_NAME, .records = ""};
    for (int index = 0; index < COUNT(replies); index++)
        if (strcmp(message + 12, replies[index].name) == 0 && message[size - 3] == replies[index].type)
            chosen = replies[index];
    if (chosen.flags == CUT_SHORT && is_stream)
        chosen.flags = 0;
    message[2] |= 0x80 | chosen.flags >> 8;
    message[3] = chosen.flags;
    message[7] = chosen.flags ? 0 : chosen.count;
    memcpy(message + size, chosen.records, chosen.size);
    return size + (chosen.flags ? 0 : chosen.size);
}

// It ends when `parent` is closed.
static _Noreturn void serve(int datagrams, int listener, int parent)
{
    struct pollfd files[] = {{datagrams, POLLIN}, {listener, POLLIN}, {parent, POLLIN}};
    for (char message[1024]; poll(files, 3, -1) > 0 && !files[2].revents;) {
        if (files[1].revents) {
            int client = accept(listener, NULL, NULL);
            CHECK(recv(client, message, 2, MSG_WAITALL) == 2);
            message[1] = answer(message + 2, recv(client, message + 2, message[1], MSG_WAITALL), true);
            CHECK(write(client, message, message[1] + 2) > 0 && close(client) == 0);
            continue;
        }
        struct sockaddr client;
        socklen_t size = sizeof client;
        int length = answer(message, recvfrom(datagrams, message, 512, 0, &client, &size), false);
        // First comes a refusal with another query's number, which must be ignored.
        char stray[1024];
        memcpy(stray, message, length);
        stray[0] ^= 1;
        stray[3] = NO_SUCH_NAME;
        sendto(datagrams, stray, length, 0, &client, size);
        sendto(datagrams, message, length, 0, &client, size);
    }
    _exit(0);
}

// Gives the port, which is the same for UDP and TCP.
static int start_server(void)
{
    for (int attempt = 0; attempt < 20; attempt++) {
        struct sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
        int datagrams = socket(AF_INET, SOCK_DGRAM, 0), listener = socket(AF_INET, SOCK_STREAM, 0), ends[2];
        CHECK(bind(listener, (struct sockaddr *)&address, sizeof address) == 0 && listen(listener, 1) == 0);
        CHECK(getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0);
        if (bind(datagrams, (struct sockaddr *)&address, sizeof address) < 0)
            continue;
        CHECK(pipe(ends) == 0);
        if (fork() == 0 && close(ends[1]) == 0)
            serve(datagrams, listener, ends[0]);
        return ntohs(address.sin_port);
    }
    exit(1);
}

static struct resolver resolver;

static const char *resolved(const char *name, int family)
{
    static char text[512];
    struct host host = {0};
    int error = __resolve_name(&resolver, &host, name, family);
    if (error)
        return gai_strerror(error);
    strcpy(text, host.name);
    for (struct address *at = host.addresses; at < host.addresses + host.count; at++)
        inet_ntop(at->family, at->bytes, strchr(strcat(text, " "), 0), INET6_ADDRSTRLEN);
    return text;
}

static void check_resolver(void)
{
    write_file("resolv.conf", "; comment\nnameserver 127.0.0.1\nsearch other test\n"
                              "options timeout:20 attempts:1\n", 0600);
    __configure_resolver(&resolver, "resolv.conf");
    CHECK(resolver.server_count == 1 && memcmp(resolver.servers[0].bytes, "\177\0\0\1", 4) == 0);
    CHECK(resolver.timeout_seconds == 20 && resolver.attempts == 1);
    resolver.port = start_server();

    CHECK_TEXT(resolved("www.test", AF_UNSPEC), "www.test 127.0.0.2 127.0.0.3 ::1");
    CHECK_TEXT(resolved("www", AF_INET6), "www.test ::1");
    CHECK_TEXT(resolved("link.test.", AF_UNSPEC), "www.test 127.0.0.2");
    CHECK_TEXT(resolved("long.test", AF_INET), "long.test 127.0.0.4");
    CHECK_TEXT(resolved("link.test", AF_INET6), gai_strerror(EAI_NODATA));
    CHECK_TEXT(resolved("www.", AF_INET), gai_strerror(EAI_NONAME));
    CHECK_TEXT(resolved("www..test", AF_INET), gai_strerror(EAI_NONAME));
    CHECK_TEXT(resolved("sick.test", AF_INET), gai_strerror(EAI_AGAIN));
    CHECK_TEXT(resolved("loop.test", AF_INET), gai_strerror(EAI_FAIL));
    CHECK_TEXT(resolved("over.test", AF_INET), gai_strerror(EAI_FAIL));
    CHECK_TEXT(resolved("wide.test", AF_INET), gai_strerror(EAI_FAIL));

    struct host host;
    CHECK(__resolve_address(&resolver, &host, &(struct address){AF_INET, .bytes = {127, 0, 0, 2}}) == 0);
    CHECK_TEXT(host.name, "www.test");
    CHECK(__resolve_address(&resolver, &host, &(struct address){AF_INET, .bytes = {127, 0, 0, 3}}) == EAI_FAIL);
}

// The library never puts "localhost" or a number to a server.
static void check_local_names(void)
{
    struct addrinfo *list;
    CHECK(getaddrinfo("localhost", "7", &(struct addrinfo){.ai_family = AF_INET}, &list) == 0);
    CHECK_TEXT(inet_ntoa(((struct sockaddr_in *)list->ai_addr)->sin_addr), "127.0.0.1");
    CHECK(memcmp(gethostbyname("localhost")->h_addr, "\177\0\0\1", 4) == 0);
    CHECK(!gethostbyname("::1") && h_errno == HOST_NOT_FOUND);
    struct hostent entry, *found;
    CHECK(gethostbyname_r("127.0.0.9", &entry, (char[8]){0}, 8, &found, &h_errno) == ERANGE && !found);
}

static void check_log(void)
{
    extern struct sockaddr_un __log_address;
    strcpy(__log_address.sun_path, "log");
    int logger = socket(AF_UNIX, SOCK_DGRAM, 0);
    CHECK(bind(logger, (struct sockaddr *)&__log_address, sizeof __log_address) == 0);
    openlog("tag", 0, LOG_LOCAL0);
    CHECK(setlogmask(LOG_UPTO(LOG_INFO)) == 0xff);
    syslog(LOG_DEBUG, "hidden");
    errno = ENOENT;
    syslog(LOG_ERR, "%d: %m", 5);
    const char *message = read_text(logger);
    CHECK(strncmp(message, "<131>", 5) == 0);
    CHECK_TEXT(message + strlen("<131>Jan  1 00:00:00 "), "tag: 5: No such file or directory");
}

int main(void)
{
    enter_scratch_folder();
    check_resolver();
    check_local_names();
    check_log();
    remove_scratch_folder();
    CHECK(!dlerror() && !dlopen("libm.so.6", RTLD_NOW) && strstr(dlerror(), "libm.so.6: ") && !dlerror());
    CHECK(!dlsym(dlopen(NULL, RTLD_NOW), "main") && dlerror());
}
