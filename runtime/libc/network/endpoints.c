/* getaddrinfo and getnameinfo: between the names of a host and a service, and the addresses of sockets. */
#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>

#include "database.h"
#include "hosts.h"
#include "kernel.h"
#include "system.h"

/* A way to reach a service. */
struct transport {
    int type, protocol, port;
    const char *name;
};

static const struct transport transports[] = {
    {SOCK_STREAM, IPPROTO_TCP, .name = "tcp"}, {SOCK_DGRAM, IPPROTO_UDP, .name = "udp"}, {SOCK_RAW},
};

static bool find_port(struct transport *transport, const char *service)
{
    char bytes[1024];
    struct servent entry, *found = NULL;
    if (transport->name)
        getservbyname_r(service, transport->name, &entry, bytes, sizeof bytes, &found);
    transport->port = found ? ntohs(entry.s_port) : 0;
    return found;
}

/* Gives how many transports suit, or an error code. */
static int choose_transports(struct transport chosen[], const char *service, const struct addrinfo *hints)
{
    unsigned port = 0;
    bool is_named = service && *service && !__parse_id(service, &port);
    if (is_named && hints->ai_flags & AI_NUMERICSERV)
        return EAI_NONAME;
    int count = 0, error = EAI_SOCKTYPE;
    for (size_t index = 0; index < COUNT(transports); index++) {
        struct transport next = transports[index];
        if (next.type == SOCK_RAW)
            next.protocol = hints->ai_protocol;
        if ((hints->ai_socktype && hints->ai_socktype != next.type)
            || (hints->ai_protocol && hints->ai_protocol != next.protocol))
            continue;
        bool is_only_choice = hints->ai_socktype || hints->ai_protocol;
        error = EAI_SERVICE;
        next.port = port;
        if (port > UINT16_MAX || (is_only_choice && next.type == SOCK_RAW && service && *service))
            break;
        if (!is_named || find_port(&next, service))
            chosen[count++] = next;
        if (is_only_choice)
            break;
    }
    return count ? count : error;
}

/* The only family in which the machine has an address beyond its loopback, or else AF_UNSPEC. */
static int configured_family(void)
{
    struct ifaddrs *list;
    bool has_4 = false, has_6 = false;
    if (getifaddrs(&list) < 0)
        return AF_UNSPEC;
    for (struct ifaddrs *at = list; at; at = at->ifa_next) {
        int family = at->ifa_addr && !(at->ifa_flags & IFF_LOOPBACK) ? at->ifa_addr->sa_family : AF_UNSPEC;
        has_4 |= family == AF_INET;
        has_6 |= family == AF_INET6;
    }
    freeifaddrs(list);
    return has_4 == has_6 ? AF_UNSPEC : has_4 ? AF_INET : AF_INET6;
}

/* Keeps the addresses of one family, or makes those of version 4 into version 6. */
static void narrow(struct host *host, int family, int flags)
{
    bool maps = family == AF_INET6 && flags & AI_V4MAPPED;
    int count = host->count;
    for (int index = 0; index < count; index++)
        maps &= flags & AI_ALL || host->addresses[index].family != AF_INET6;
    host->count = 0;
    for (int index = 0; index < count; index++) {
        struct address address = host->addresses[index];
        if (maps && address.family == AF_INET) {
            address = (struct address){AF_INET6, .bytes = {[10] = 0xff, 0xff}};
            memcpy(address.bytes + 12, host->addresses[index].bytes, 4);
        }
        if (family == AF_UNSPEC || address.family == family)
            add_address(host, address);
    }
}

/* The gist of RFC 6724: an address with a route comes first, and then version 6. Connecting sends nothing. */
static int rank(const struct address *address)
{
    union socket_address target;
    socklen_t size = __socket_address(&target, address, 1);
    int probe = kernel(SYS_socket, address->family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    bool has_route = probe >= 0 && kernel(SYS_connect, probe, &target, size) == 0;
    if (probe >= 0)
        kernel(SYS_close, probe);
    return 2 * has_route + (address->family == AF_INET6);
}

static void sort_addresses(struct host *host)
{
    int ranks[MOST_ADDRESSES];
    for (int index = 0; host->count > 1 && index < host->count; index++) {
        struct address address = host->addresses[index];
        int its_rank = rank(&address), at = index;
        for (; at > 0 && ranks[at - 1] < its_rank; at--) {
            ranks[at] = ranks[at - 1];
            host->addresses[at] = host->addresses[at - 1];
        }
        ranks[at] = its_rank;
        host->addresses[at] = address;
    }
}

static int choose_addresses(struct host *host, const char *name, int family, int flags)
{
    if (!name && flags & AI_PASSIVE) {
        *host = (struct host){.count = 2, .addresses = {{AF_INET}, {AF_INET6}}};
    } else if (!name) {
        *host = (struct host){.count = 2, .addresses = {{AF_INET6, .bytes = {[15] = 1}}, {AF_INET, 0, {127, 0, 0, 1}}}};
    } else if (__parse_address(name, host->addresses)) {
        host->count = 1;
        strlcpy(host->name, name, sizeof host->name);
    } else if (flags & AI_NUMERICHOST) {
        return EAI_NONAME;
    } else {
        if (family == AF_UNSPEC && flags & AI_ADDRCONFIG)
            family = configured_family();
        int error = __find_host_by_name(host, name, family == AF_INET6 && flags & AI_V4MAPPED ? AF_UNSPEC : family);
        if (error)
            return error;
        sort_addresses(host);
    }
    narrow(host, family, name ? flags : 0);
    return host->count ? 0 : EAI_ADDRFAMILY;
}

static struct addrinfo *make_endpoint(const struct address *address, const struct transport *transport, int flags,
                                      const char *name)
{
    struct { struct addrinfo shown; union socket_address address; char name[]; } *endpoint;
    if (!(endpoint = malloc(sizeof *endpoint + (name ? strlen(name) + 1 : 0))))
        return NULL;
    endpoint->shown = (struct addrinfo){
        flags, address->family, transport->type, transport->protocol,
        .ai_addrlen = __socket_address(&endpoint->address, address, transport->port),
        .ai_addr = &endpoint->address.any,
        .ai_canonname = name ? strcpy(endpoint->name, name) : NULL,
    };
    return &endpoint->shown;
}

int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints, struct addrinfo **result)
{
    static const struct addrinfo usual_hints = {.ai_flags = AI_V4MAPPED | AI_ADDRCONFIG};
    if (!hints)
        hints = &usual_hints;
    int flags = hints->ai_flags, family = hints->ai_family;
    if (!name && !service)
        return EAI_NONAME;
    if (flags & ~(2 * AI_NUMERICSERV - 1) || (flags & AI_CANONNAME && !name))
        return EAI_BADFLAGS;
    if (family != AF_UNSPEC && family != AF_INET && family != AF_INET6)
        return EAI_FAMILY;
    struct transport chosen[COUNT(transports)];
    struct host host;
    int count = choose_transports(chosen, service, hints);
    int error = count < 0 ? count : choose_addresses(&host, name, family, flags);
    if (error)
        return error;
    struct addrinfo *first = NULL, **end = &first;
    for (int index = 0; index < host.count * count; index++, end = &(*end)->ai_next) {
        const char *canonical = index == 0 && flags & AI_CANONNAME ? host.name : NULL;
        if (!(*end = make_endpoint(&host.addresses[index / count], &chosen[index % count], flags, canonical))) {
            freeaddrinfo(first);
            return EAI_MEMORY;
        }
    }
    *result = first;
    return 0;
}

void freeaddrinfo(struct addrinfo *list)
{
    for (struct addrinfo *next; list; list = next) {
        next = list->ai_next;
        free(list);
    }
}

static int name_host(const struct address *address, char *name, size_t size, int flags)
{
    struct host host;
    int error = flags & NI_NUMERICHOST ? EAI_NONAME : __find_host_by_address(&host, address);
    if (error && flags & NI_NAMEREQD)
        return error == EAI_AGAIN ? error : EAI_NONAME;
    if (error) {
        char *end = strchr(inet_ntop(address->family, address->bytes, host.name, sizeof host.name), 0);
        bool is_on_link = IN6_IS_ADDR_LINKLOCAL(address->bytes) || IN6_IS_ADDR_MC_LINKLOCAL(address->bytes);
        if (address->scope)
            sprintf(end, "%%%u", address->scope);
        if (address->scope && is_on_link)
            if_indextoname(address->scope, end + 1);
    }
    return strlcpy(name, host.name, size) < size ? 0 : EAI_OVERFLOW;
}

static int name_service(in_port_t port, char *name, size_t size, int flags)
{
    char bytes[1024];
    struct servent entry, *found = NULL;
    if (!(flags & NI_NUMERICSERV))
        getservbyport_r(port, flags & NI_DGRAM ? "udp" : "tcp", &entry, bytes, sizeof bytes, &found);
    size_t length = found ? strlcpy(name, entry.s_name, size) : snprintf(name, size, "%d", ntohs(port));
    return length < size ? 0 : EAI_OVERFLOW;
}

int getnameinfo(const struct sockaddr *endpoint, socklen_t size, char *host, socklen_t host_size, char *service,
                socklen_t service_size, int flags)
{
    const struct sockaddr_in *version_4 = (const void *)endpoint;
    const struct sockaddr_in6 *version_6 = (const void *)endpoint;
    if (flags & ~0xff)
        return EAI_BADFLAGS;
    struct address address = {endpoint && size >= sizeof *version_4 ? endpoint->sa_family : AF_UNSPEC};
    if (address.family == AF_INET) {
        memcpy(address.bytes, &version_4->sin_addr, sizeof version_4->sin_addr);
    } else if (address.family == AF_INET6 && size >= sizeof *version_6) {
        memcpy(address.bytes, &version_6->sin6_addr, sizeof version_6->sin6_addr);
        address.scope = version_6->sin6_scope_id;
    } else {
        return EAI_FAMILY;
    }
    int error = host && host_size ? name_host(&address, host, host_size, flags) : 0;
    /* The port is in the same place in both versions. */
    return error || !service || !service_size ? error : name_service(version_4->sin_port, service, service_size, flags);
}

const char *gai_strerror(int error)
{
    static const char *const texts[] = {
        [-EAI_BADFLAGS] = "Bad value for ai_flags",
        [-EAI_NONAME] = "Name or service not known",
        [-EAI_AGAIN] = "Temporary failure in name resolution",
        [-EAI_FAIL] = "Non-recoverable failure in name resolution",
        [-EAI_NODATA] = "No address associated with hostname",
        [-EAI_FAMILY] = "ai_family not supported",
        [-EAI_SOCKTYPE] = "ai_socktype not supported",
        [-EAI_SERVICE] = "Servname not supported for ai_socktype",
        [-EAI_ADDRFAMILY] = "Address family for hostname not supported",
        [-EAI_MEMORY] = "Memory allocation failure",
        [-EAI_SYSTEM] = "System error",
        [-EAI_OVERFLOW] = "Result too large for supplied buffer",
    };
    return error < 0 && error >= EAI_OVERFLOW ? texts[-error] : "Unknown error";
}
