/* The network interfaces and their addresses, which the kernel lists over a netlink socket. */
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>
#include <netpacket/packet.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "kernel.h"

static int ask_about_interface(int question, struct ifreq *request)
{
    int socket = checked(SYS_socket, AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (socket < 0)
        return -1;
    int result = checked(SYS_ioctl, socket, question, request);
    kernel(SYS_close, socket);
    return result;
}

unsigned if_nametoindex(const char *name)
{
    struct ifreq request;
    if (strlcpy(request.ifr_name, name, IF_NAMESIZE) < IF_NAMESIZE)
        return ask_about_interface(SIOCGIFINDEX, &request) < 0 ? 0 : request.ifr_ifindex;
    errno = ENODEV;
    return 0;
}

char *if_indextoname(unsigned index, char *name)
{
    struct ifreq request = {.ifr_ifindex = index};
    if (ask_about_interface(SIOCGIFNAME, &request) == 0)
        return strncpy(name, request.ifr_name, IF_NAMESIZE);
    if (errno == ENODEV)
        errno = ENXIO;
    return NULL;
}

/* A message is a header, the fixed part of a link or an address, and attributes. See rtnetlink(7). */
struct message { uint32_t size; uint16_t type, flags; uint32_t sequence, sender; };
struct link_part { uint16_t family, hardware; uint32_t index, flags, changes; };
struct address_part { uint8_t family, prefix_length, flags, scope; uint32_t index; };
struct attribute { uint16_t size, type; char value[]; };

enum message_type { FAILURE = 2, DONE = 3, LINK = 16, GET_LINKS = 18, ADDRESS = 20, GET_ADDRESSES = 22 };
enum link_attribute { HARDWARE_ADDRESS = 1, HARDWARE_BROADCAST = 2, LINK_NAME = 3, LINK_STATISTICS = 7 };
enum address_attribute { PEER = 1, LOCAL = 2, LABEL = 3, BROADCAST = 4 };
enum { ROUTING_PROTOCOL = 0, REQUEST_ALL = 0x301, LAST_ATTRIBUTE = 7, REPLY_SIZE = 32 << 10 };

union address {
    struct sockaddr any;
    struct sockaddr_in version_4;
    struct sockaddr_in6 version_6;
    struct sockaddr_ll hardware;
    char with_longest_hardware_address[48];
};

struct entry {
    struct ifaddrs shown;
    unsigned link_index; /* Zero in the entry of an address. */
    char name[IF_NAMESIZE];
    union address address, mask, broadcast;
    uint32_t statistics[24];
};

typedef const struct attribute *attributes[LAST_ATTRIBUTE + 1];

static void find_attributes(attributes found, const struct message *message, size_t fixed_size)
{
    const char *at = (const char *)(message + 1) + fixed_size, *end = (const char *)message + message->size;
    for (const struct attribute *next; end - at >= 4 && (next = (const void *)at)->size >= 4;) {
        if (next->type <= LAST_ATTRIBUTE)
            found[next->type] = next;
        at += round_up(next->size, 4);
    }
}

static size_t copy_value(void *place, size_t room, const struct attribute *attribute)
{
    size_t size = attribute ? attribute->size - sizeof *attribute : 0;
    if (size)
        memcpy(place, attribute->value, size < room ? size : room);
    return size;
}

static struct sockaddr *hardware_address(union address *place, const struct link_part *link,
                                         const struct attribute *attribute)
{
    place->hardware = (struct sockaddr_ll){AF_PACKET, .sll_ifindex = link->index, .sll_hatype = link->hardware};
    size_t start = offsetof(struct sockaddr_ll, sll_addr);
    place->hardware.sll_halen = copy_value((char *)place + start, sizeof *place - start, attribute);
    return attribute ? &place->any : NULL;
}

static void describe_link(struct entry *entry, const struct message *message)
{
    const struct link_part *link = (const void *)(message + 1);
    attributes found = {0};
    find_attributes(found, message, sizeof *link);
    entry->link_index = link->index;
    entry->shown.ifa_flags = link->flags;
    copy_value(entry->name, IF_NAMESIZE - 1, found[LINK_NAME]);
    entry->shown.ifa_addr = hardware_address(&entry->address, link, found[HARDWARE_ADDRESS]);
    entry->shown.ifa_broadaddr = hardware_address(&entry->broadcast, link, found[HARDWARE_BROADCAST]);
    if (copy_value(entry->statistics, sizeof entry->statistics, found[LINK_STATISTICS]))
        entry->shown.ifa_data = entry->statistics;
}

/* Gives the address a family, and tells where its bytes go. */
static unsigned char *start_address(union address *place, int family)
{
    place->any.sa_family = family;
    return family == AF_INET ? (void *)&place->version_4.sin_addr : (void *)&place->version_6.sin6_addr;
}

static struct sockaddr *internet_address(union address *place, const struct address_part *part,
                                         const struct attribute *attribute)
{
    copy_value(start_address(place, part->family), sizeof(struct in6_addr), attribute);
    if (part->family == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(&place->version_6.sin6_addr))
        place->version_6.sin6_scope_id = part->index;
    return attribute ? &place->any : NULL;
}

static void describe_address(struct entry *entry, const struct message *message, const struct entry *links)
{
    const struct address_part *part = (const void *)(message + 1);
    attributes found = {0};
    find_attributes(found, message, sizeof *part);
    for (const struct entry *link = links; link; link = (const struct entry *)link->shown.ifa_next) {
        if (link->link_index == part->index) {
            entry->shown.ifa_flags = link->shown.ifa_flags;
            strcpy(entry->name, link->name);
        }
    }
    copy_value(entry->name, IF_NAMESIZE - 1, found[LABEL]);
    /* With no local address beside it, the "peer" is the interface's own. */
    const struct attribute *other_end = found[BROADCAST] ? found[BROADCAST] : found[LOCAL] ? found[PEER] : NULL;
    entry->shown.ifa_addr = internet_address(&entry->address, part, found[LOCAL] ? found[LOCAL] : found[PEER]);
    entry->shown.ifa_broadaddr = internet_address(&entry->broadcast, part, other_end);
    unsigned char *mask = start_address(&entry->mask, part->family);
    for (int bit = 0; bit < part->prefix_length && bit < 128; bit++)
        mask[bit / 8] |= 0x80 >> bit % 8;
    entry->shown.ifa_netmask = &entry->mask.any;
}

struct listing {
    struct ifaddrs *first, **end;
};

static bool add_entry(struct listing *listing, const struct message *message)
{
    int family = *(const uint8_t *)(message + 1);
    if (message->type != LINK && !(message->type == ADDRESS && (family == AF_INET || family == AF_INET6)))
        return true;
    struct entry *entry = calloc(1, sizeof *entry);
    if (!entry)
        return false;
    entry->shown.ifa_name = entry->name;
    if (message->type == LINK)
        describe_link(entry, message);
    else
        describe_address(entry, message, (const struct entry *)listing->first);
    *listing->end = &entry->shown;
    listing->end = &entry->shown.ifa_next;
    return true;
}

static bool list_all(struct listing *listing, int socket, enum message_type question, char *reply)
{
    struct { struct message header; uint32_t family; } request = {{sizeof request, question, REQUEST_ALL}};
    if (checked(SYS_write, socket, &request, sizeof request) < 0)
        return false;
    for (long size; (size = checked(SYS_read, socket, reply, REPLY_SIZE)) > 0;) {
        for (long at = 0; at < size;) {
            const struct message *message = (const void *)(reply + at);
            if (message->type == DONE)
                return true;
            if (message->type == FAILURE)
                errno = -*(const int *)(message + 1);
            if (message->type == FAILURE || !add_entry(listing, message))
                return false;
            at += round_up(message->size, 4);
        }
    }
    return false;
}

int getifaddrs(struct ifaddrs **result)
{
    int socket = checked(SYS_socket, AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, ROUTING_PROTOCOL);
    if (socket < 0)
        return -1;
    struct listing listing = {NULL, &listing.first};
    char *reply = malloc(REPLY_SIZE);
    bool is_whole =
        reply && list_all(&listing, socket, GET_LINKS, reply) && list_all(&listing, socket, GET_ADDRESSES, reply);
    free(reply);
    kernel(SYS_close, socket);
    *result = is_whole ? listing.first : NULL;
    if (!is_whole)
        freeifaddrs(listing.first);
    return is_whole ? 0 : -1;
}

void freeifaddrs(struct ifaddrs *list)
{
    for (struct ifaddrs *next; list; list = next) {
        next = list->ifa_next;
        free(list);
    }
}

/* The names follow the array in one allocation. */
struct if_nameindex *if_nameindex(void)
{
    struct ifaddrs *list;
    if (getifaddrs(&list) < 0)
        return NULL;
    size_t count = 0;
    for (struct ifaddrs *at = list; at && ((struct entry *)at)->link_index; at = at->ifa_next)
        count++;
    struct if_nameindex *links = calloc(count + 1, sizeof *links + IF_NAMESIZE);
    struct ifaddrs *at = list;
    for (size_t index = 0; links && index < count; index++, at = at->ifa_next) {
        char *name = (char *)(links + count + 1) + index * IF_NAMESIZE;
        links[index] = (struct if_nameindex){((struct entry *)at)->link_index, strcpy(name, at->ifa_name)};
    }
    freeifaddrs(list);
    return links;
}

void if_freenameindex(struct if_nameindex *links) { free(links); }
