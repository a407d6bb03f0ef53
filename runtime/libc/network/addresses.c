/* Internet addresses as text, and the network's order of bytes. */
#include <arpa/inet.h>
#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

const struct in6_addr in6addr_any = IN6ADDR_ANY_INIT, in6addr_loopback = IN6ADDR_LOOPBACK_INIT;

uint32_t htonl(uint32_t value) { return __builtin_bswap32(value); }
uint32_t ntohl(uint32_t value) { return __builtin_bswap32(value); }
uint16_t htons(uint16_t value) { return __builtin_bswap16(value); }
uint16_t ntohs(uint16_t value) { return __builtin_bswap16(value); }

/* Reads up to four numbers in C's notation, with dots between. Gives their count, or 0 for anything else. */
static int parse_parts(const char *text, unsigned long parts[4])
{
    int saved_error = errno, count = 0;
    char *end;
    do {
        if (count == 4 || !isdigit((unsigned char)*text) || (text[0] == '0' && (text[1] | ' ') == 'b'))
            return 0;
        parts[count++] = strtoul(text, &end, 0);
        errno = saved_error;
        text = end + 1;
    } while (*end == '.');
    return !*end || isspace((unsigned char)*end) ? count : 0;
}

/* Each number is a byte, but the last fills all that remain. */
int inet_aton(const char *text, struct in_addr *address)
{
    unsigned long parts[4];
    int last = parse_parts(text, parts) - 1;
    if (last < 0 || parts[last] > UINT32_MAX >> 8 * last)
        return 0;
    uint32_t value = parts[last];
    for (int index = 0; index < last; index++) {
        if (parts[index] > 255)
            return 0;
        value |= parts[index] << (24 - 8 * index);
    }
    if (address)
        address->s_addr = htonl(value);
    return 1;
}

in_addr_t inet_addr(const char *text)
{
    struct in_addr address;
    return inet_aton(text, &address) ? address.s_addr : INADDR_NONE;
}

in_addr_t inet_network(const char *text)
{
    unsigned long parts[4];
    int count = parse_parts(text, parts);
    in_addr_t value = 0;
    for (int index = 0; index < count; index++) {
        if (parts[index] > 255)
            return INADDR_NONE;
        value = value << 8 | parts[index];
    }
    return count ? value : INADDR_NONE;
}

static bool parse_version_4(const char *text, unsigned char bytes[4])
{
    for (int index = 0; index < 4; index++) {
        size_t digits = strspn(text, "0123456789");
        if (digits == 0 || digits > 3 || (digits > 1 && *text == '0') || atoi(text) > 255)
            return false;
        if (text[digits] != (index < 3 ? '.' : 0))
            return false;
        bytes[index] = atoi(text);
        text += digits + 1;
    }
    return true;
}

/* RFC 4291, 2.2. The groups after "::" are read as if it were not there, and then moved to the end. */
static bool parse_version_6(const char *text, unsigned char bytes[16])
{
    int length = 0, gap = -1;
    if (text[0] == ':' && text[1] == ':') {
        gap = 0;
        text += 2;
    }
    while (*text) {
        size_t digits = strspn(text, "0123456789abcdefABCDEF");
        if (text[digits] == '.') {
            if (length > 12 || !parse_version_4(text, bytes + length))
                return false;
            length += 4;
            break;
        }
        if (digits == 0 || digits > 4 || length == 16 || (text[digits] && text[digits] != ':'))
            return false;
        unsigned group = strtoul(text, NULL, 16);
        bytes[length++] = group >> 8;
        bytes[length++] = group;
        text += digits;
        if (*text && !*++text)
            return false;
        if (*text == ':' && gap < 0) {
            gap = length;
            text++;
        }
    }
    if (gap < 0)
        return length == 16;
    memmove(bytes + 16 - (length - gap), bytes + gap, length - gap);
    memset(bytes + gap, 0, 16 - length);
    return length < 16;
}

int inet_pton(int family, const char *text, void *address)
{
    unsigned char bytes[16];
    if (family != AF_INET && family != AF_INET6)
        return fail(EAFNOSUPPORT);
    if (!(family == AF_INET ? parse_version_4 : parse_version_6)(text, bytes))
        return 0;
    memcpy(address, bytes, family == AF_INET ? 4 : 16);
    return 1;
}

static void format_version_4(char *text, const unsigned char bytes[4])
{
    sprintf(text, "%d.%d.%d.%d", bytes[0], bytes[1], bytes[2], bytes[3]);
}

/* RFC 5952: "::" stands for the first of the longest runs of two or more zero groups. */
static void format_version_6(char *text, const unsigned char bytes[16])
{
    int groups[8], gap = -1, gap_length = 1;
    for (int index = 0, run = 0; index < 8; index++) {
        groups[index] = bytes[2 * index] << 8 | bytes[2 * index + 1];
        run = groups[index] ? 0 : run + 1;
        if (run > gap_length) {
            gap_length = run;
            gap = index + 1 - run;
        }
    }
    if (gap == 0 && (gap_length == 6 || (gap_length == 5 && groups[5] == 0xffff))) {
        format_version_4(stpcpy(text, gap_length == 6 ? "::" : "::ffff:"), bytes + 12);
        return;
    }
    for (int index = 0; index < 8; index += index == gap ? gap_length : 1) {
        if (index == gap)
            text = stpcpy(text, "::");
        else
            text += sprintf(text, index == 0 || text[-1] == ':' ? "%x" : ":%x", groups[index]);
    }
}

const char *inet_ntop(int family, const void *address, char *text, socklen_t size)
{
    char whole[INET6_ADDRSTRLEN];
    if (family != AF_INET && family != AF_INET6) {
        errno = EAFNOSUPPORT;
        return NULL;
    }
    (family == AF_INET ? format_version_4 : format_version_6)(whole, address);
    if (strlen(whole) < size)
        return strcpy(text, whole);
    errno = ENOSPC;
    return NULL;
}

char *inet_ntoa(struct in_addr address)
{
    static _Thread_local char text[INET_ADDRSTRLEN];
    format_version_4(text, (unsigned char *)&address);
    return text;
}
