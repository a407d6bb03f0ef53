/* The local time zone. TZ holds a POSIX rule ("EST5EDT,M3.2.0,M11.1.0") or names a file of the zone
 * database (RFC 8536), which lists past changes and ends with such a rule for the future. */
#include <ctype.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "calendar.h"
#include "kernel.h"
#include "lock.h"

/* When clocks change each year. */
struct change {
    enum { NTH_WEEKDAY, DAY_WITHOUT_LEAP, DAY_OF_YEAR } form;
    long month, week, day, time;
};

struct rule {
    struct local_type standard, summer; /* A type that is absent has no name. */
    struct change start, end;
};

/* The parts of a zone file, whose numbers are big-endian. */
struct history {
    long count, type_count, name_bytes;
    const unsigned char *moments, *type_indices, *types, *names;
};

enum { HEADER_SIZE = 44, TYPE_SIZE = 6 };

char *tzname[2] = {"UTC", "UTC"};
long timezone;
int daylight;

static struct rule rule;
static struct history history;
static int zone_lock;

/* A copy that lasts, since dates point to their zone's name. */
static const char *keep_name(const char *text, size_t length)
{
    static struct name { struct name *next; char text[]; } *names;
    struct name *name = names;
    while (name && (strncmp(name->text, text, length) != 0 || name->text[length]))
        name = name->next;
    if (!name && (name = calloc(1, sizeof *name + length + 1))) {
        memcpy(name->text, text, length);
        name->next = names;
        names = name;
    }
    return name ? name->text : "";
}

static bool skip(const char **at, char expected)
{
    return **at == expected && ++*at;
}

static const char *parse_name(const char **at)
{
    bool is_quoted = skip(at, '<');
    const char *start = *at;
    while (isalpha(**at) || (is_quoted && (isdigit(**at) || **at == '+' || **at == '-')))
        ++*at;
    size_t length = *at - start;
    return length >= 3 && (!is_quoted || skip(at, '>')) ? keep_name(start, length) : NULL;
}

static long parse_number(const char **at)
{
    long value = 0;
    for (; isdigit(**at); ++*at)
        value = value % 100000 * 10 + (**at - '0');
    return value;
}

static long parse_time(const char **at)
{
    bool is_negative = !skip(at, '+') && skip(at, '-');
    long seconds = parse_number(at) * HOUR;
    for (int unit = MINUTE; unit && skip(at, ':'); unit /= 60)
        seconds += parse_number(at) * unit;
    return is_negative ? -seconds : seconds;
}

static struct change parse_change(const char **at)
{
    struct change change = {skip(at, 'M') ? NTH_WEEKDAY : skip(at, 'J') ? DAY_WITHOUT_LEAP : DAY_OF_YEAR};
    if (change.form == NTH_WEEKDAY) {
        change.month = parse_number(at);
        change.week = skip(at, '.') ? parse_number(at) : 1;
        skip(at, '.');
    }
    change.day = parse_number(at);
    change.time = skip(at, '/') ? parse_time(at) : 2 * HOUR;
    return change;
}

static struct rule parse_rule(const char *at)
{
    struct rule parsed = {.standard.name = parse_name(&at)};
    if (!parsed.standard.name)
        return parsed;
    parsed.standard.offset = -parse_time(&at);
    parsed.summer = (struct local_type){parsed.standard.offset + HOUR, true, parse_name(&at)};
    if (isdigit(*at) || *at == '+' || *at == '-')
        parsed.summer.offset = -parse_time(&at);
    if (!skip(&at, ','))
        at = "M3.2.0,M11.1.0";
    parsed.start = parse_change(&at);
    skip(&at, ',');
    parsed.end = parse_change(&at);
    return parsed;
}

/* What the clocks show, in seconds, as they change. */
static time_t time_of_change(const struct change *change, long year)
{
    long day = days_to_month(year, 0) + change->day;
    if (change->form == DAY_WITHOUT_LEAP) {
        day -= change->day < 60 || !is_leap(year);
    } else if (change->form == NTH_WEEKDAY) {
        day = days_to_month(year, change->month - 1);
        day += floor_modulo(change->day - weekday_of(day), 7) + 7 * (change->week - 1);
        if (day >= days_to_month(year, change->month))
            day -= 7;
    }
    return day * DAY + change->time;
}

static struct local_type type_by_rule(time_t moment)
{
    long year = year_of_day(floor_divide(moment, DAY));
    if (!rule.summer.name || year < INT_MIN || year > INT_MAX)
        return rule.standard;
    time_t start = time_of_change(&rule.start, year) - rule.standard.offset;
    time_t end = time_of_change(&rule.end, year) - rule.summer.offset;
    bool is_summer = start < end ? moment >= start && moment < end : moment >= start || moment < end;
    return is_summer ? rule.summer : rule.standard;
}

static uint64_t read_number(const unsigned char *bytes, int size)
{
    uint64_t value = 0;
    while (size--)
        value = value << 8 | *bytes++;
    return value;
}

/* Reads the block at `start`, whose moments take `width` bytes. Gives where it ends, or NULL. */
static const unsigned char *read_block(const unsigned char *start, const unsigned char *end, int width,
                                       struct history *block)
{
    if (!start || end - start < HEADER_SIZE || memcmp(start, "TZif", 4) != 0)
        return NULL;
    long flag_bytes = read_number(start + 20, 4) + read_number(start + 24, 4), leaps = read_number(start + 28, 4);
    block->count = read_number(start + 32, 4);
    block->type_count = read_number(start + 36, 4);
    block->name_bytes = read_number(start + 40, 4);
    block->moments = start + HEADER_SIZE;
    block->type_indices = block->moments + block->count * width;
    block->types = block->type_indices + block->count;
    block->names = block->types + block->type_count * TYPE_SIZE;
    const unsigned char *block_end = block->names + block->name_bytes + leaps * (width + 4) + flag_bytes;
    return block_end <= end && block->type_count && block->name_bytes ? block_end : NULL;
}

static struct local_type type_in_file(long index)
{
    const unsigned char *type = history.types + (index < history.type_count ? index : 0) * TYPE_SIZE;
    long start = type[5] < history.name_bytes ? type[5] : 0;
    const char *name = (const char *)history.names + start;
    name = keep_name(name, strnlen(name, history.name_bytes - start));
    return (struct local_type){(int32_t)read_number(type, 4), type[4], name};
}

static bool load_file(const char *name)
{
    static const unsigned char *bytes;
    static size_t size;
    char path[PATH_MAX], footer[128];
    strcpy(path, *name == '/' ? "" : "/usr/share/zoneinfo/");
    strlcat(path, name, sizeof path);
    long file = kernel(SYS_open, path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return false;
    long new_size = kernel(SYS_lseek, file, 0, SEEK_END);
    long address = kernel(SYS_mmap, NULL, new_size, PROT_READ, MAP_PRIVATE, file, 0);
    kernel(SYS_close, file);
    if (address < 0)
        return false;
    if (bytes)
        kernel(SYS_munmap, bytes, size);
    bytes = (const unsigned char *)address;
    size = new_size;
    struct history block;
    const unsigned char *end = bytes + size, *rest = read_block(read_block(bytes, end, 4, &block), end, 8, &block);
    if (!rest)
        return false;
    history = block;
    size_t length = end - rest > 1 && end - rest < (long)sizeof footer ? end - rest - 1 : 0;
    *(char *)mempcpy(footer, rest + 1, length) = 0;
    rule = parse_rule(footer);
    if (!rule.standard.name)
        rule.standard = type_in_file(history.count ? history.type_indices[history.count - 1] : 0);
    return true;
}

/* Loads the zone, unless TZ is as it was. */
static void update_zone(void)
{
    static char loaded[256];
    const char *setting = getenv("TZ") ? getenv("TZ") : "/etc/localtime";
    if (rule.standard.name && strcmp(setting, loaded) == 0)
        return;
    strlcpy(loaded, setting, sizeof loaded);
    history.count = 0;
    setting += *setting == ':';
    if (!load_file(setting))
        rule = parse_rule(setting);
    if (!rule.standard.name)
        rule = (struct rule){.standard.name = "UTC"};
    daylight = rule.summer.name != NULL;
    timezone = -rule.standard.offset;
    tzname[0] = (char *)rule.standard.name;
    tzname[1] = (char *)(daylight ? rule.summer.name : rule.standard.name);
}

static struct local_type find_type(time_t moment)
{
    long past = 0;
    for (long high = history.count; past < high;) {
        long middle = (past + high) / 2;
        if ((time_t)read_number(history.moments + 8 * middle, 8) <= moment)
            past = middle + 1;
        else
            high = middle;
    }
    return past == history.count ? type_by_rule(moment) : type_in_file(past ? history.type_indices[past - 1] : 0);
}

struct local_type __local_type_at(time_t moment)
{
    lock(&zone_lock);
    update_zone();
    struct local_type type = find_type(moment);
    unlock(&zone_lock);
    return type;
}

void tzset(void)
{
    __local_type_at(0);
}
