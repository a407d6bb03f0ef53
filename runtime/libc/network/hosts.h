/* Finding hosts by name and by address. The results are 0 or getaddrinfo's error codes. */
#pragma once

#include <netdb.h>
#include <stdbool.h>

#define HOSTS_PATH "/etc/hosts"

enum { MOST_ADDRESSES = 48, NAME_SIZE = 256, MOST_SERVERS = 3 };

struct address {
    int family;
    unsigned scope;
    unsigned char bytes[16];
};

struct host {
    char name[NAME_SIZE], aliases[NAME_SIZE]; /* Blanks separate the aliases. */
    int count;
    struct address addresses[MOST_ADDRESSES];
};

union socket_address {
    struct sockaddr any;
    struct sockaddr_in version_4;
    struct sockaddr_in6 version_6;
};

static inline size_t address_size(int family)
{
    return family == AF_INET ? sizeof(struct in_addr) : sizeof(struct in6_addr);
}

static inline void add_address(struct host *host, struct address address)
{
    if (host->count < MOST_ADDRESSES)
        host->addresses[host->count++] = address;
}

/* Reads a numeric address, which in version 6 may end with %INTERFACE. */
bool __parse_address(const char *text, struct address *address);
/* Fills `result`, and gives its size. */
socklen_t __socket_address(union socket_address *result, const struct address *address, int port);

/* These try /etc/hosts, and then the name servers. The family may be AF_UNSPEC. */
int __find_host_by_name(struct host *host, const char *name, int family);
int __find_host_by_address(struct host *host, const struct address *address);

/* What resolv.conf says. */
struct resolver {
    struct address servers[MOST_SERVERS];
    int server_count, port, timeout_seconds, attempts, dots_of_full_name;
    char domains[NAME_SIZE];
};

void __configure_resolver(struct resolver *resolver, const char *path);
int __resolve_name(const struct resolver *resolver, struct host *host, const char *name, int family);
int __resolve_address(const struct resolver *resolver, struct host *host, const struct address *address);
