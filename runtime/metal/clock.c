/* Time: the processor's cycle counter, measured once against the interval timer, and dated by the real-time clock. */
#include "machine.h"

enum { TIMER_RATE = 1193182, TIMER_DATA = 0x42, TIMER_COMMAND = 0x43, TIMER_GATE = 0x61, TIMER_EXPIRED = 0x20 };
enum { CALENDAR_INDEX = 0x70, CALENDAR_DATA, BILLION = 1000000000 };

static uint64_t first_cycle;

void __start_clock(void) { first_cycle = read_cycles(); }

struct reading {
    uint64_t cycles, uncertainty;
    unsigned ticks_left;
};

static struct reading read_timer(void)
{
    uint64_t before = read_cycles();
    write_port(TIMER_COMMAND, 0x80);
    uint64_t after = read_cycles();
    unsigned low = read_port(TIMER_DATA);
    return (struct reading){before, after - before, read_port(TIMER_DATA) << 8 | low};
}

/* An emulator may be held up at any moment, so it tries again until both readings are sharp. */
static uint64_t cycles_per_second(void)
{
    static uint64_t rate;
    for (int attempt = 0; !rate; attempt++) {
        write_port(TIMER_GATE, 1);
        write_port(TIMER_COMMAND, 0xb0);
        write_port(TIMER_DATA, 0xff), write_port(TIMER_DATA, 0xff);
        read_timer();
        struct reading first = read_timer(), last = first;
        for (int turn = 0; turn < 1 << 22 && first.ticks_left - last.ticks_left < TIMER_RATE / 50; turn++)
            last = read_timer();
        uint64_t cycles = last.cycles - first.cycles;
        if (first.ticks_left == last.ticks_left)
            __fatal("the machine has no interval timer");
        bool is_sharp = (first.uncertainty + last.uncertainty) * 1000 < cycles;
        if (attempt == 100 || (is_sharp && !(read_port(TIMER_GATE) & TIMER_EXPIRED)))
            rate = cycles * TIMER_RATE / (uint16_t)(first.ticks_left - last.ticks_left);
    }
    return rate;
}

static int calendar_byte(int index)
{
    write_port(CALENDAR_INDEX, index);
    return read_port(CALENDAR_DATA);
}

static int calendar_field(int index)
{
    enum { MODE = 11, IS_BINARY = 4 };
    int byte = calendar_byte(index);
    return calendar_byte(MODE) & IS_BINARY ? byte : byte / 16 * 10 + byte % 16;
}

/* The clock is taken to show UTC, in 24 hours, in this century. */
static time_t read_calendar(void)
{
    for (time_t previous = -1;;) {
        struct tm date = {calendar_field(0), calendar_field(2), calendar_field(4),
                          calendar_field(7), calendar_field(8) - 1, calendar_field(9) + 100};
        time_t now = timegm(&date);
        if (now == previous)
            return now;
        previous = now;
    }
}

int64_t __machine_time(clockid_t clock)
{
    static int64_t epoch;
    uint64_t rate = cycles_per_second();
    int64_t elapsed = (unsigned __int128)(read_cycles() - first_cycle) * BILLION / rate;
    if (clock != CLOCK_REALTIME && clock != CLOCK_REALTIME_COARSE)
        return elapsed;
    if (!epoch)
        epoch = read_calendar() * BILLION - elapsed;
    return epoch + elapsed;
}
