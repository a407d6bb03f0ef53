/* The first serial port, which is all three standard streams. */
#include "machine.h"

enum { DATA = 0x3f8, INTERRUPTS, LINE_CONTROL = DATA + 3, MODEM_CONTROL, STATUS };
enum { HAS_INPUT = 1, HAS_ROOM = 0x20, IS_IDLE = 0x40 };
enum { END_OF_INPUT = 'D' - '@', LITERAL_NEXT = 'V' - '@' };

/* 115200 bits a second, with 8 in a byte. The queues stay as they are, since starting them drops what has come. */
void __start_serial(void)
{
    write_port(INTERRUPTS, 0);
    write_port(LINE_CONTROL, 0x80);
    write_port(DATA, 1);
    write_port(DATA + 1, 0);
    write_port(LINE_CONTROL, 3);
    write_port(MODEM_CONTROL, 3);
}

static void await(uint8_t condition)
{
    while (!(read_port(STATUS) & condition))
        __asm__ volatile("pause");
}

/* Returns when the last byte has left. */
long __write_serial(const char *bytes, size_t size)
{
    for (size_t index = 0; index < size; index++) {
        await(HAS_ROOM);
        write_port(DATA, bytes[index]);
    }
    await(IS_IDLE);
    return size;
}

static char next_byte(void)
{
    await(HAS_INPUT);
    return read_port(DATA);
}

/* Waits for one byte, and then takes those that have come, up to the end of a line. */
long __read_serial(char *bytes, size_t size)
{
    static bool has_ended;
    size_t count = 0;
    while (count < size && !has_ended && (!count || (bytes[count - 1] != '\n' && read_port(STATUS) & HAS_INPUT))) {
        char byte = next_byte();
        has_ended = byte == END_OF_INPUT;
        if (!has_ended)
            bytes[count++] = byte == LITERAL_NEXT ? next_byte() : byte == '\r' ? '\n' : byte;
    }
    return count;
}
