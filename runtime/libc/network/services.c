/* The names of ports, protocols and networks, and the list of hosts, from their files in /etc. */
#include <arpa/inet.h>
#include <netdb.h>
#include <string.h>

#include "database.h"
#include "hosts.h"

static bool is_wanted(const struct key *key, const char *name, unsigned number, const char *aliases)
{
    if (key->takes_any || !key->name)
        return key->takes_any || key->number == number;
    return strcmp(name, key->name) == 0 || __has_word(aliases, key->name, strncmp);
}

static bool parse_service(char *line, const struct key *key, void *record, struct space *space)
{
    char *name = __next_word(&line, BLANKS), *protocol = __next_word(&line, BLANKS);
    unsigned port;
    if (!__parse_id(__next_word(&protocol, "/"), &port) || !is_wanted(key, name, htons(port), line)
        || (key->protocol && strcmp(key->protocol, protocol) != 0))
        return false;
    *(struct servent *)record = (struct servent){
        __keep_text(space, name), __keep_list(space, line, BLANKS), htons(port), __keep_text(space, protocol)};
    return true;
}

static bool parse_protocol(char *line, const struct key *key, void *record, struct space *space)
{
    char *name = __next_word(&line, BLANKS);
    unsigned number;
    if (!__parse_id(__next_word(&line, BLANKS), &number) || !is_wanted(key, name, number, line))
        return false;
    *(struct protoent *)record = (struct protoent){__keep_text(space, name), __keep_list(space, line, BLANKS), number};
    return true;
}

static const struct database services = {"/etc/services", "#\n", parse_service};
static const struct database protocols = {"/etc/protocols", "#\n", parse_protocol};

struct servent *getservbyname(const char *name, const char *protocol)
{
    RETURN_SHARED(struct servent, services, NULL, .name = name, .protocol = protocol);
}

struct servent *getservbyport(int port, const char *protocol)
{
    RETURN_SHARED(struct servent, services, NULL, .number = port, .protocol = protocol);
}

int getservbyname_r(const char *name, const char *protocol, struct servent *service, char *bytes, size_t size,
                    struct servent **result)
{
    struct key key = {.name = name, .protocol = protocol};
    return __find_reentrant(&services, key, service, SPACE(bytes, size), result);
}

int getservbyport_r(int port, const char *protocol, struct servent *service, char *bytes, size_t size,
                    struct servent **result)
{
    struct key key = {.number = port, .protocol = protocol};
    return __find_reentrant(&services, key, service, SPACE(bytes, size), result);
}

struct protoent *getprotobyname(const char *name) { RETURN_SHARED(struct protoent, protocols, NULL, .name = name); }
struct protoent *getprotobynumber(int number) { RETURN_SHARED(struct protoent, protocols, NULL, .number = number); }

static struct servent listed_service;
static struct protoent listed_protocol;
static struct shared_space service_listing, protocol_listing;

struct servent *getservent(void) { return __next_shared(&services, &listed_service, &service_listing); }
void setservent(int stays_open) { __close_cursor(&service_listing); }
void endservent(void) { __close_cursor(&service_listing); }
struct protoent *getprotoent(void) { return __next_shared(&protocols, &listed_protocol, &protocol_listing); }
void setprotoent(int stays_open) { __close_cursor(&protocol_listing); }
void endprotoent(void) { __close_cursor(&protocol_listing); }

static bool parse_network(char *line, const struct key *key, void *record, struct space *space)
{
    char *name = __next_word(&line, BLANKS), *digits = __next_word(&line, BLANKS);
    in_addr_t number = inet_network(digits);
    if (!*digits || number == INADDR_NONE)
        return false;
    /* The parts that are left out are zeros at the end. */
    int parts = 1;
    for (; *digits; digits++)
        parts += *digits == '.';
    number <<= 8 * (4 - parts);
    if (!is_wanted(key, name, number, line))
        return false;
    *(struct netent *)record = (struct netent){__keep_text(space, name), __keep_list(space, line, BLANKS), AF_INET, number};
    return true;
}

/* The list has only the hosts of IP version 4. */
static bool parse_host(char *line, const struct key *key, void *record, struct space *space)
{
    struct in_addr address;
    if (inet_pton(AF_INET, __next_word(&line, BLANKS), &address) != 1)
        return false;
    struct { char *list[2]; struct in_addr only; } *addresses = __take_space(space, sizeof *addresses);
    if (addresses)
        *addresses = (typeof(*addresses)){{(char *)&addresses->only}, address};
    char *name = __keep_text(space, __next_word(&line, BLANKS));
    *(struct hostent *)record =
        (struct hostent){name, __keep_list(space, line, BLANKS), AF_INET, sizeof address, (char **)addresses};
    return true;
}

static const struct database networks = {"/etc/networks", "#\n", parse_network}, hosts = {HOSTS_PATH, "#\n", parse_host};
static struct netent listed_network;
static struct hostent listed_host;
static struct shared_space network_listing, host_listing;

struct netent *getnetbyname(const char *name) { RETURN_SHARED(struct netent, networks, NULL, .name = name); }

struct netent *getnetbyaddr(uint32_t number, int family)
{
    if (family != AF_INET && family != AF_UNSPEC)
        return NULL;
    RETURN_SHARED(struct netent, networks, NULL, .number = number);
}

struct netent *getnetent(void) { return __next_shared(&networks, &listed_network, &network_listing); }
void setnetent(int stays_open) { __close_cursor(&network_listing); }
void endnetent(void) { __close_cursor(&network_listing); }
struct hostent *gethostent(void) { return __next_shared(&hosts, &listed_host, &host_listing); }
void sethostent(int stays_open) { __close_cursor(&host_listing); }
void endhostent(void) { __close_cursor(&host_listing); }
