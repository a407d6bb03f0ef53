/* A stub resolver (RFC 1035): it puts a question to the servers of resolv.conf in turn, over UDP, and again over TCP
 * if the reply was cut short. Nothing in a reply is trusted: every read of it is bounded. */
#include <ctype.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "database.h"
#include "hosts.h"
#include "kernel.h"

enum type { ADDRESS_4 = 1, ALIAS = 5, POINTER = 12, ADDRESS_6 = 28 };
enum { HEADER_SIZE = 12, INTERNET_CLASS = 1, LONGEST_LABEL = 63, LONGEST_MESSAGE = 65535, LENGTH_SIZE = 2 };
enum { IS_REPLY = 0x8000, IS_CUT_SHORT = 0x200, WANTS_RECURSION = 0x100, STATUS_BITS = 0xf, NO_SUCH_NAME = 3 };

static void read_option(const char *word, const char *name, int *value, int least, int most)
{
    unsigned number;
    if (strncmp(word, name, strlen(name)) == 0 && __parse_id(word + strlen(name), &number))
        *value = number < least ? least : number > most ? most : number;
}

/* It accepts no line, so that it is shown them all. */
static bool read_setting(char *line, const struct key *key, void *record, struct space *space)
{
    struct resolver *resolver = record;
    const char *setting = __next_word(&line, BLANKS);
    if (strcmp(setting, "nameserver") == 0 && resolver->server_count < MOST_SERVERS
        && __parse_address(__next_word(&line, BLANKS), &resolver->servers[resolver->server_count]))
        resolver->server_count++;
    if (strcmp(setting, "search") == 0 || strcmp(setting, "domain") == 0)
        strlcpy(resolver->domains, line, sizeof resolver->domains);
    for (const char *word; strcmp(setting, "options") == 0 && *(word = __next_word(&line, BLANKS));) {
        read_option(word, "ndots:", &resolver->dots_of_full_name, 0, 15);
        read_option(word, "timeout:", &resolver->timeout_seconds, 1, 30);
        read_option(word, "attempts:", &resolver->attempts, 1, 5);
    }
    return false;
}

void __configure_resolver(struct resolver *resolver, const char *path)
{
    *resolver = (struct resolver){.port = 53, .timeout_seconds = 5, .attempts = 2, .dots_of_full_name = 1};
    __find_record(&(struct database){path, "#;\n", read_setting}, NULL, ANY_RECORD, resolver, (struct space){0});
    if (resolver->server_count == 0)
        resolver->servers[resolver->server_count++] = (struct address){AF_INET, .bytes = {127, 0, 0, 1}};
}

/* A message follows its length, which only TCP sends. */
struct query {
    int size;
    unsigned char framed[LENGTH_SIZE + HEADER_SIZE + NAME_SIZE + 4];
};

struct reply {
    int size;
    unsigned char bytes[LONGEST_MESSAGE];
};

static int number_at(const unsigned char *bytes) { return bytes[0] << 8 | bytes[1]; }

static unsigned char *put_number(unsigned char *at, int number)
{
    *at++ = number >> 8;
    *at++ = number;
    return at;
}

static long milliseconds_now(void)
{
    struct timespec now;
    __read_clock(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static bool make_query(struct query *query, const char *name, enum type type)
{
    if (!*name || strlen(name) > NAME_SIZE - 3)
        return false;
    unsigned short id = milliseconds_now();
    kernel(SYS_getrandom, &id, sizeof id, 0);
    *query = (struct query){0};
    unsigned char *start = query->framed + LENGTH_SIZE, *at = start + HEADER_SIZE;
    put_number(put_number(put_number(start, id), WANTS_RECURSION), 1);
    do {
        size_t length = strcspn(name, ".");
        if (length == 0 || length > LONGEST_LABEL)
            return false;
        *at = length;
        at = mempcpy(at + 1, name, length);
        name += length;
    } while (*name++);
    query->size = put_number(put_number(at + 1, type), INTERNET_CLASS) - start;
    put_number(query->framed, query->size);
    return true;
}

/* A reply repeats the query's number and its question. */
static bool answers(const struct reply *reply, const struct query *query)
{
    const unsigned char *asked = query->framed + LENGTH_SIZE;
    if (reply->size < query->size || number_at(reply->bytes) != number_at(asked)
        || !(number_at(reply->bytes + 2) & IS_REPLY) || number_at(reply->bytes + 4) != 1)
        return false;
    for (int at = HEADER_SIZE; at < query->size; at++)
        if (tolower(reply->bytes[at]) != tolower(asked[at]))
            return false;
    return true;
}

static bool wait_for(int socket, short event, long deadline)
{
    for (long left; (left = deadline - milliseconds_now()) > 0;)
        if (kernel(SYS_poll, &((struct pollfd){socket, event}), 1, left) > 0)
            return true;
    return false;
}

static bool send_bytes(int socket, const void *bytes, long size, long deadline)
{
    return wait_for(socket, POLLOUT, deadline)
        && kernel(SYS_sendto, socket, bytes, size, MSG_NOSIGNAL, NULL, 0) == size;
}

static bool receive_all(int socket, unsigned char *bytes, long size, long deadline)
{
    for (long got = 0; size; bytes += got, size -= got)
        if (!wait_for(socket, POLLIN, deadline) || (got = kernel(SYS_read, socket, bytes, size)) <= 0)
            return false;
    return true;
}

static bool talk_in_datagrams(int socket, const struct query *query, struct reply *reply, long deadline)
{
    if (!send_bytes(socket, query->framed + LENGTH_SIZE, query->size, deadline))
        return false;
    while (wait_for(socket, POLLIN, deadline)) {
        reply->size = kernel(SYS_read, socket, reply->bytes, sizeof reply->bytes);
        if (answers(reply, query))
            return true;
        if (reply->size < 0 && reply->size != -EAGAIN)
            break;
    }
    return false;
}

static bool talk_in_stream(int socket, const struct query *query, struct reply *reply, long deadline)
{
    unsigned char length[LENGTH_SIZE];
    if (!send_bytes(socket, query->framed, LENGTH_SIZE + query->size, deadline)
        || !receive_all(socket, length, LENGTH_SIZE, deadline))
        return false;
    reply->size = number_at(length);
    return receive_all(socket, reply->bytes, reply->size, deadline) && answers(reply, query);
}

static bool exchange(const struct resolver *resolver, int server, int kind, const struct query *query,
                     struct reply *reply)
{
    union socket_address address;
    socklen_t size = __socket_address(&address, &resolver->servers[server], resolver->port);
    int socket = kernel(SYS_socket, address.any.sa_family, kind | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (socket < 0)
        return false;
    long deadline = milliseconds_now() + 1000 * resolver->timeout_seconds;
    long status = kernel(SYS_connect, socket, &address, size);
    bool has_reply = (status == 0 || status == -EINPROGRESS)
        && (kind == SOCK_DGRAM ? talk_in_datagrams : talk_in_stream)(socket, query, reply, deadline);
    kernel(SYS_close, socket);
    return has_reply;
}

static int ask_servers(const struct resolver *resolver, const struct query *query, struct reply *reply)
{
    for (int turn = 0; turn < resolver->attempts * resolver->server_count; turn++) {
        int server = turn % resolver->server_count;
        if (!exchange(resolver, server, SOCK_DGRAM, query, reply))
            continue;
        if (number_at(reply->bytes + 2) & IS_CUT_SHORT && !exchange(resolver, server, SOCK_STREAM, query, reply))
            continue;
        int status = number_at(reply->bytes + 2) & STATUS_BITS;
        if (status == 0 || status == NO_SUCH_NAME)
            return status ? EAI_NONAME : 0;
    }
    return EAI_AGAIN;
}

/* Reads a host's name, whose tail may be a pointer to an earlier one. Gives the offset after it, or 0 if it is bad. */
static int read_name(const struct reply *reply, int at, char name[NAME_SIZE])
{
    int after = 0, length = 0;
    for (int step = 0; step < NAME_SIZE && at < reply->size; step++) {
        int label = reply->bytes[at++];
        if (label == 0) {
            name[length ? length - 1 : 0] = 0;
            return after ? after : at;
        }
        if (label >= 0xc0 && at < reply->size) {
            after = after ? after : at + 1;
            at = number_at(reply->bytes + at - 1) & 0x3fff;
            continue;
        }
        if (label > LONGEST_LABEL || at + label > reply->size || length + label >= NAME_SIZE)
            return 0;
        for (; label; label--) {
            unsigned char c = name[length++] = reply->bytes[at++];
            /* RFC 2317 puts a slash in the names of reverse zones. */
            if (!isalnum(c) && c != '-' && c != '_' && c != '/')
                return 0;
        }
        name[length++] = '.';
    }
    return 0;
}

/* Takes the records about `subject`, which moves along a chain of aliases. */
static int read_answers(const struct reply *reply, int at, char subject[NAME_SIZE], enum type wanted, struct host *host)
{
    enum { FIXED_SIZE = 10, SIZE_OFFSET = 8 };
    int result = EAI_NODATA, family = wanted == ADDRESS_4 ? AF_INET : AF_INET6;
    for (int left = number_at(reply->bytes + 6), size; left; left--, at += size) {
        char owner[NAME_SIZE];
        if (!(at = read_name(reply, at, owner)) || at + FIXED_SIZE > reply->size)
            return EAI_FAIL;
        enum type type = number_at(reply->bytes + at);
        size = number_at(reply->bytes + at + SIZE_OFFSET);
        at += FIXED_SIZE;
        if (at + size > reply->size)
            return EAI_FAIL;
        if (strcasecmp(owner, subject) != 0 || (type != wanted && type != ALIAS))
            continue;
        if (type == ALIAS ? !read_name(reply, at, subject) : type != POINTER && size != address_size(family))
            return EAI_FAIL;
        if (type == POINTER)
            return read_name(reply, at, host->name) && !strchr(host->name, '/') ? 0 : EAI_FAIL;
        if (type == wanted) {
            struct address address = {family};
            memcpy(address.bytes, reply->bytes + at, size);
            add_address(host, address);
            strcpy(host->name, subject);
            result = 0;
        }
    }
    return result;
}

static int look_up(const struct resolver *resolver, struct host *host, const char *name, enum type type)
{
    struct query query;
    char subject[NAME_SIZE];
    if (!make_query(&query, name, type))
        return EAI_NONAME;
    struct reply *reply = malloc(sizeof *reply);
    int result = reply ? ask_servers(resolver, &query, reply) : EAI_MEMORY;
    if (result == 0)
        result = read_answers(reply, query.size, strcpy(subject, name), type, host);
    if (result == 0 && type != POINTER && strcasecmp(host->name, name) != 0)
        strcpy(host->aliases, name);
    free(reply);
    return result;
}

static bool is_absence(int result) { return result == EAI_NONAME || result == EAI_NODATA; }

/* Looks for `name` in `domain`, which may be empty, unless the `earlier` result has settled the matter. */
static int try_domain(const struct resolver *resolver, struct host *host, const char *name, const char *domain,
                      int family, int earlier)
{
    char whole[2 * NAME_SIZE];
    if (!is_absence(earlier))
        return earlier;
    int length = snprintf(whole, sizeof whole, *domain ? "%s.%s" : "%s", name, domain);
    if (whole[length - 1] == '.')
        whole[length - 1] = 0;
    int result = family == AF_INET6 ? EAI_NODATA : look_up(resolver, host, whole, ADDRESS_4);
    if (family != AF_INET && (result == 0 || result == EAI_NODATA)) {
        int second = look_up(resolver, host, whole, ADDRESS_6);
        result = result ? second : 0;
    }
    return result == EAI_NONAME ? earlier : result;
}

int __resolve_name(const struct resolver *resolver, struct host *host, const char *name, int family)
{
    int dots = 0, result = EAI_NONAME;
    size_t length = strlen(name);
    if (length == 0 || length >= NAME_SIZE)
        return EAI_NONAME;
    if (name[length - 1] == '.')
        return try_domain(resolver, host, name, "", family, result);
    for (const char *at = name; *at; at++)
        dots += *at == '.';
    bool looks_full = dots >= resolver->dots_of_full_name;
    if (looks_full)
        result = try_domain(resolver, host, name, "", family, result);
    char domains[NAME_SIZE], *rest = strcpy(domains, resolver->domains);
    for (const char *domain; *(domain = __next_word(&rest, BLANKS));)
        result = try_domain(resolver, host, name, domain, family, result);
    return looks_full ? result : try_domain(resolver, host, name, "", family, result);
}

int __resolve_address(const struct resolver *resolver, struct host *host, const struct address *address)
{
    char name[NAME_SIZE], *end = name;
    for (int index = address_size(address->family); index--;) {
        int byte = address->bytes[index];
        end += address->family == AF_INET ? sprintf(end, "%d.", byte) : sprintf(end, "%x.%x.", byte & 15, byte >> 4);
    }
    strcpy(end, address->family == AF_INET ? "in-addr.arpa" : "ip6.arpa");
    return look_up(resolver, host, name, POINTER);
}
