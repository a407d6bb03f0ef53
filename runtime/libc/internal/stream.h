/* The inside of a FILE.
 *
 * One buffer serves reading and writing in turn. Each direction has a window on it, which is empty
 * unless the stream is going that way, so getc and putc need a single comparison. */
#pragma once

#include <stdio.h>
#include <sys/types.h>

#include "kernel.h"
#include "lock.h"

/* How a stream reaches what it stands for. These fail as the POSIX calls of the same names do. */
struct device {
    ssize_t (*read)(FILE *stream, void *bytes, size_t size);
    ssize_t (*write)(FILE *stream, const void *bytes, size_t size);
    off_t (*seek)(FILE *stream, off_t offset, int whence);
    int (*close)(FILE *stream);
};

/* Room before the buffer for ungetc. */
enum { PUSHBACK = 8 };

enum buffering { FULLY_BUFFERED = _IOFBF, LINE_BUFFERED = _IOLBF, UNBUFFERED = _IONBF, BY_LINE_IF_TERMINAL };

struct _IO_FILE {
    unsigned char *read_at, *read_end;
    unsigned char *write_at, *write_end;
    unsigned char *buffer;
    size_t buffer_size;
    enum buffering buffering;
    bool can_read, can_write, appends, at_end, has_error, is_allocated;
    /* For fwide: a stream that has been used, but never for wide characters, is one of bytes. */
    bool is_used, is_wide;

    const struct device *device;
    void *state;
    int descriptor;
    pid_t child;

    int lock, lock_depth;
    struct thread *owner;
    FILE *next, *previous;
};

extern const struct device __descriptor_device;

/* All streams but the three standard ones. */
extern FILE *__opened_streams;
extern int __opened_streams_lock;

/* The open(2) flags for a mode of fopen, or -1. */
int __parse_mode(const char *mode);
/* Allocates a stream with `state_size` zeroed bytes at `state`, and lists it as open. */
FILE *__new_stream(const struct device *device, int flags, size_t state_size);
FILE *__adopt_descriptor(int descriptor, int flags);

/* These expect the stream to be locked. */
int __flush(FILE *stream);
bool __start_reading(FILE *stream);
size_t __read_device(FILE *stream, void *bytes, size_t size);
bool __refill(FILE *stream);
size_t __write_stream(FILE *stream, const void *bytes, size_t size);

void __lock_stream(FILE *stream);
void __unlock_stream(FILE *stream);
int __flush_all(void);

/* scanf, or wscanf if it is told what counts as a space beyond ASCII. */
int __scan(FILE *stream, const char *format, va_list arguments, int is_wide_space(unsigned));

static inline void lock_stream(FILE *stream)
{
    if (__has_threads)
        __lock_stream(stream);
}

static inline void unlock_stream(FILE *stream)
{
    if (__has_threads)
        __unlock_stream(stream);
}

static inline int next_byte(FILE *stream)
{
    return stream->read_at != stream->read_end || __refill(stream) ? *stream->read_at++ : EOF;
}

/* A stream that reads a string, and lasts for one call of sscanf. */
struct string_stream {
    FILE stream;
    unsigned char room[PUSHBACK + 128];
};

static inline FILE *open_string(struct string_stream *string, const struct device *device, const void *text)
{
    FILE *stream = &string->stream;
    stream->buffer = string->room + PUSHBACK;
    stream->buffer_size = sizeof string->room - PUSHBACK;
    stream->can_read = true;
    stream->device = device;
    stream->state = (void *)text;
    return stream;
}
