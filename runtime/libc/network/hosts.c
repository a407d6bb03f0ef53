/* Finding hosts in /etc/hosts or by the name servers, and the older interface to that: gethostbyname. */
#include <arpa/inet.h>
#include <net/if.h>
#include <string.h>
#include <unistd.h>

#include "database.h"
#include "hosts.h"
#include "kernel.h"

#define RESOLVER_PATH "/etc/resolv.conf"

bool __parse_address(const char *text, struct address *address)
{
    char plain[INET6_ADDRSTRLEN] = "";
    struct in_addr version_4;
    *address = (struct address){AF_INET};
    if (!strpbrk(text, BLANKS) && inet_aton(text, &version_4))
        return memcpy(address->bytes, &version_4, sizeof version_4);
    size_t length = strcspn(text, "%");
    address->family = AF_INET6;
    if (length >= sizeof plain || !inet_pton(AF_INET6, memcpy(plain, text, length), address->bytes))
        return false;
    const char *scope = text + length;
    return !*scope++ || __parse_id(scope, &address->scope) || (address->scope = if_nametoindex(scope));
}

socklen_t __socket_address(union socket_address *result, const struct address *address, int port)
{
    if (address->family == AF_INET) {
        result->version_4 = (struct sockaddr_in){AF_INET, htons(port)};
        memcpy(&result->version_4.sin_addr, address->bytes, sizeof(struct in_addr));
        return sizeof result->version_4;
    }
    result->version_6 = (struct sockaddr_in6){AF_INET6, htons(port), .sin6_scope_id = address->scope};
    memcpy(&result->version_6.sin6_addr, address->bytes, sizeof(struct in6_addr));
    return sizeof result->version_6;
}

static void take_names(struct host *host, char *names)
{
    strlcpy(host->name, __next_word(&names, BLANKS), sizeof host->name);
    strlcpy(host->aliases, names, sizeof host->aliases);
}

/* Gathers from every line the addresses of the key's name and family. */
static bool gather_addresses(char *line, const struct key *key, void *record, struct space *space)
{
    struct host *host = record;
    struct address address;
    const char *number = __next_word(&line, BLANKS);
    if (!__has_word(line, key->name, strncasecmp) || !__parse_address(number, &address))
        return false;
    if (key->number != AF_UNSPEC && key->number != address.family)
        return false;
    if (host->count == 0)
        take_names(host, line);
    add_address(host, address);
    return false;
}

static bool names_address(char *line, const struct key *key, void *record, struct space *space)
{
    struct host *host = record;
    struct address address;
    if (!__parse_address(__next_word(&line, BLANKS), &address) || address.family != host->addresses->family
        || memcmp(address.bytes, host->addresses->bytes, address_size(address.family)) != 0)
        return false;
    take_names(host, line);
    return *host->name;
}

/* RFC 6761, 6.3: this name means the loopback interface, and is never put to a server. */
static void add_loopback(struct host *host, int family)
{
    strcpy(host->name, "localhost");
    if (family != AF_INET6)
        add_address(host, (struct address){AF_INET, .bytes = {127, 0, 0, 1}});
    if (family != AF_INET)
        add_address(host, (struct address){AF_INET6, .bytes = {[15] = 1}});
}

int __find_host_by_name(struct host *host, const char *name, int family)
{
    static const struct database hosts = {HOSTS_PATH, "#\n", gather_addresses};
    *host = (struct host){0};
    __find_record(&hosts, NULL, (struct key){.name = name, .number = family}, host, (struct space){0});
    if (host->count == 0 && strcasecmp(name, "localhost") == 0)
        add_loopback(host, family);
    if (host->count)
        return 0;
    struct resolver resolver;
    __configure_resolver(&resolver, RESOLVER_PATH);
    return __resolve_name(&resolver, host, name, family);
}

int __find_host_by_address(struct host *host, const struct address *address)
{
    static const struct database hosts = {HOSTS_PATH, "#\n", names_address};
    *host = (struct host){.count = 1, .addresses = {*address}};
    if (__find_record(&hosts, NULL, ANY_RECORD, host, (struct space){0}) == 0)
        return 0;
    struct resolver resolver;
    __configure_resolver(&resolver, RESOLVER_PATH);
    return __resolve_address(&resolver, host, address);
}

int *__h_errno_location(void)
{
    static _Thread_local int error;
    return &error;
}

const char *hstrerror(int error)
{
    static const char *const texts[] = {"Resolver Error 0 (no error)", "Unknown host", "Host name lookup failure",
                                        "Unknown server error", "No address associated with name"};
    return error < 0 ? "Resolver internal error" : error <= NO_DATA ? texts[error] : "Unknown resolver error";
}

void herror(const char *prefix)
{
    fprintf(stderr, "%s%s%s\n", prefix ? prefix : "", prefix && *prefix ? ": " : "", hstrerror(h_errno));
}

/* Turns the outcome of a search into that of gethostbyname_r. */
static int deliver(int status, struct host *host, struct hostent *entry, struct space space, struct hostent **result,
                   int *error)
{
    *result = NULL;
    if (status) {
        *error = status == EAI_NONAME ? HOST_NOT_FOUND
            : status == EAI_NODATA ? NO_DATA
            : status == EAI_AGAIN ? TRY_AGAIN : NO_RECOVERY;
        return status == EAI_AGAIN ? EAGAIN : 0;
    }
    int family = host->addresses->family, size = address_size(family);
    char **list = __take_space(&space, (host->count + 1) * sizeof *list);
    char *bytes = __take_space(&space, host->count * size);
    *entry = (struct hostent){
        __keep_text(&space, host->name), __keep_list(&space, host->aliases, BLANKS), family, size, list};
    if (space.ran_out) {
        *error = NETDB_INTERNAL;
        return errno = ERANGE;
    }
    for (int index = 0; index < host->count; index++)
        list[index] = memcpy(bytes + index * size, host->addresses[index].bytes, size);
    list[host->count] = NULL;
    *result = entry;
    return *error = 0;
}

int gethostbyname2_r(const char *name, int family, struct hostent *entry, char *bytes, size_t size,
                     struct hostent **result, int *error)
{
    struct host host = {.count = 1};
    int status;
    strlcpy(host.name, name, sizeof host.name);
    if (__parse_address(name, host.addresses))
        status = host.addresses->family == family ? 0 : EAI_NONAME;
    else
        status = family == AF_INET || family == AF_INET6 ? __find_host_by_name(&host, name, family) : EAI_FAMILY;
    return deliver(status, &host, entry, SPACE(bytes, size), result, error);
}

int gethostbyname_r(const char *name, struct hostent *entry, char *bytes, size_t size, struct hostent **result,
                    int *error)
{
    return gethostbyname2_r(name, AF_INET, entry, bytes, size, result, error);
}

int gethostbyaddr_r(const void *raw, socklen_t raw_size, int family, struct hostent *entry, char *bytes, size_t size,
                    struct hostent **result, int *error)
{
    struct host host;
    struct address address = {family};
    int status = EAI_FAMILY;
    if ((family == AF_INET || family == AF_INET6) && raw_size == address_size(family)) {
        memcpy(address.bytes, raw, raw_size);
        status = __find_host_by_address(&host, &address);
    }
    return deliver(status, &host, entry, SPACE(bytes, size), result, error);
}

/* Room for the most that a struct host can hold. */
static char shared_bytes[3072];
static struct hostent shared_entry;

struct hostent *gethostbyname2(const char *name, int family)
{
    struct hostent *result;
    gethostbyname2_r(name, family, &shared_entry, shared_bytes, sizeof shared_bytes, &result, &h_errno);
    return result;
}

struct hostent *gethostbyname(const char *name) { return gethostbyname2(name, AF_INET); }

struct hostent *gethostbyaddr(const void *raw, socklen_t size, int family)
{
    struct hostent *result;
    gethostbyaddr_r(raw, size, family, &shared_entry, shared_bytes, sizeof shared_bytes, &result, &h_errno);
    return result;
}

/* What /etc/hostid holds, or else the machine's address with its halves exchanged. */
long gethostid(void)
{
    uint32_t id;
    FILE *file = fopen("/etc/hostid", "re");
    bool is_recorded = file && fread(&id, sizeof id, 1, file) == 1;
    if (file)
        fclose(file);
    if (is_recorded)
        return (int32_t)id;
    char name[256];
    struct host host;
    if (gethostname(name, sizeof name) != 0 || __find_host_by_name(&host, name, AF_INET) != 0)
        return 0;
    memcpy(&id, host.addresses->bytes, sizeof id);
    return (int32_t)(id << 16 | id >> 16);
}
