// Internet addresses as text, and getaddrinfo and getnameinfo on numbers. No name is looked up.
// interpreter: slow
#include "support/check.h"

#include <arpa/inet.h>
#include <netdb.h>

static void record_parses(const char *text)
{
    unsigned long version_6[2] = {0};
    struct in_addr strict = {0}, loose = {0};
    int results[] = {inet_pton(AF_INET6, text, version_6), inet_pton(AF_INET, text, &strict), inet_aton(text, &loose)};
    RECORD("%s: %d %lx %lx, %d %x, %d %x", text, results[0], version_6[0], version_6[1], results[1], strict.s_addr,
           results[2], loose.s_addr);
}

static void compare_texts(void)
{
    static const char *const pieces[] = {":", ":", "::", ".", ".", "0", "1", "08", "255", "256", "ffff", "0x1F",
                                         "1:2:3", "a:B:", "1.2.3.4", "1.2", "12345", "4294967296", " ", "g"};
    for (int round = 0; round < 60000; round++) {
        char text[128] = "";
        for (int count = random_below(8); count; count--)
            strcat(text, pieces[random_below(COUNT(pieces))]);
        record_parses(text);
    }
    report("parsing");
    for (int round = 0; round < 10000; round++) {
        struct in6_addr address, again;
        char text[INET6_ADDRSTRLEN];
        for (int index = 0; index < 8; index++)
            address.s6_addr16[index] = random_below(3) ? 0 : random_below(2) ? 0xffff : random_bits();
        CHECK(inet_pton(AF_INET6, inet_ntop(AF_INET6, &address, text, sizeof text), &again) == 1);
        CHECK(IN6_ARE_ADDR_EQUAL(&address, &again));
        RECORD("%s %d%d%d%d%d%d", text, IN6_IS_ADDR_UNSPECIFIED(&address), IN6_IS_ADDR_V4MAPPED(&address),
               IN6_IS_ADDR_V4COMPAT(&address), IN6_IS_ADDR_MULTICAST(&address), IN6_IS_ADDR_LINKLOCAL(&address),
               IN6_IS_ADDR_MC_GLOBAL(&address));
    }
    report("formatting");
}

static void show(const char *name, const char *service, int flags, int family, int type, int protocol)
{
    struct addrinfo hints = {flags | AI_NUMERICHOST, family, type, protocol}, *list;
    int error = getaddrinfo(name, service, &hints, &list);
    printf("%s %s:", name ?: "-", service ?: "-");
    for (struct addrinfo *at = error ? NULL : list; at; at = at->ai_next) {
        char host[NI_MAXHOST], port[NI_MAXSERV];
        int numeric = NI_NUMERICHOST | NI_NUMERICSERV;
        CHECK(getnameinfo(at->ai_addr, at->ai_addrlen, host, sizeof host, port, sizeof port, numeric) == 0);
        CHECK(getnameinfo(at->ai_addr, at->ai_addrlen, host, 2, NULL, 0, numeric) == EAI_OVERFLOW);
        CHECK(getnameinfo(at->ai_addr, at->ai_addrlen - 9, port, sizeof port, NULL, 0, numeric) == EAI_FAMILY);
        CHECK(getnameinfo(at->ai_addr, at->ai_addrlen, host, sizeof host, NULL, 0, numeric) == 0);
        printf(" [%s %s %d %d %s]", host, port, at->ai_socktype, at->ai_protocol, at->ai_canonname ?: "-");
    }
    printf(" %s\n", error ? gai_strerror(error) : "found");
    if (!error)
        freeaddrinfo(list);
}

int main(void)
{
    compare_texts();
    show("127.0.0.1", "80", 0, AF_UNSPEC, 0, 0);
    show("127.1", NULL, AI_CANONNAME, AF_INET, SOCK_STREAM, 0);
    show("::1", "65535", 0, AF_UNSPEC, 0, IPPROTO_UDP);
    show("fe80::1%lo", "1", 0, AF_INET6, SOCK_DGRAM, 0);
    show("127.0.0.2", "", AI_V4MAPPED, AF_INET6, SOCK_STREAM, 0);
    show(NULL, "8", AI_PASSIVE, AF_INET, SOCK_STREAM, 0);
    show(NULL, "8", AI_PASSIVE, AF_INET6, SOCK_STREAM, 0);
    show(NULL, "8", 0, AF_INET, SOCK_DGRAM, 0);
    show("127.0.0.1", NULL, 0, AF_INET, SOCK_RAW, IPPROTO_ICMP);
    show(NULL, NULL, 0, AF_UNSPEC, 0, 0);
    show(NULL, "8", AI_CANONNAME, AF_INET, 0, 0);
    show("127.0.0.1", "8", 0x8000, AF_INET, 0, 0);
    show("127.0.0.1", "8", 0, AF_UNIX, 0, 0);
    show("127.0.0.1", "8", 0, AF_INET6, 0, 0);
    show("::1", "8", 0, AF_INET, 0, 0);
    show("127.0.0.1", "8", 0, AF_INET, 99, 0);
    show("127.0.0.1", "8", 0, AF_INET, SOCK_STREAM, IPPROTO_UDP);
    show("127.0.0.1", "8", 0, AF_INET, SOCK_RAW, 0);
    show("127.0.0.1", "http", AI_NUMERICSERV, AF_INET, 0, 0);
    show("127.0.0.1", "no-such-service", 0, AF_INET, 0, 0);
    show("127.0.0.1 ", "8", 0, AF_INET, 0, 0);
}
