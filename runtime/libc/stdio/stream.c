/* The buffer of a stream: filling it, emptying it, and turning it from one direction to the other. */
#include <string.h>
#include <sys/ioctl.h>

#include "process.h"
#include "stream.h"

static ssize_t read_descriptor(FILE *stream, void *bytes, size_t size)
{
    return checked(SYS_read, stream->descriptor, bytes, size);
}

static ssize_t write_descriptor(FILE *stream, const void *bytes, size_t size)
{
    return checked(SYS_write, stream->descriptor, bytes, size);
}

static off_t seek_descriptor(FILE *stream, off_t offset, int whence)
{
    return checked(SYS_lseek, stream->descriptor, offset, whence);
}

static int close_descriptor(FILE *stream)
{
    return checked(SYS_close, stream->descriptor);
}

const struct device __descriptor_device = {read_descriptor, write_descriptor, seek_descriptor, close_descriptor};

static unsigned char standard_buffers[3][PUSHBACK + BUFSIZ];

#define STANDARD_STREAM(number, ...) \
    {.buffer = standard_buffers[number] + PUSHBACK, .buffer_size = BUFSIZ, .device = &__descriptor_device, \
     .descriptor = number, __VA_ARGS__}

static FILE standard_streams[3] = {
    STANDARD_STREAM(0, .can_read = true, .buffering = BY_LINE_IF_TERMINAL),
    STANDARD_STREAM(1, .can_write = true, .buffering = BY_LINE_IF_TERMINAL),
    STANDARD_STREAM(2, .can_write = true, .buffering = UNBUFFERED),
};

FILE *stdin = &standard_streams[0], *stdout = &standard_streams[1], *stderr = &standard_streams[2];

FILE *__opened_streams;
int __opened_streams_lock;

static int for_each_stream(int visit(FILE *))
{
    int result = 0;
    lock(&__opened_streams_lock);
    for (FILE *stream = __opened_streams; stream; stream = stream->next)
        result |= visit(stream);
    unlock(&__opened_streams_lock);
    for (FILE *stream = standard_streams; stream < standard_streams + 3; stream++)
        result |= visit(stream);
    return result;
}

static int flush_output(FILE *stream) { return stream->write_end ? fflush(stream) : 0; }
int __flush_all(void) { return for_each_stream(flush_output); }

/* POSIX leaves a file at its stream's position, for the next process to read on. A thread that is waiting for input
 * holds its stream, and must not hold up the exit. */
static int finish(FILE *stream)
{
    if (stream->read_at != stream->read_end && stream->device == &__descriptor_device && ftrylockfile(stream) == 0) {
        __flush(stream);
        funlockfile(stream);
    }
    return flush_output(stream);
}

static void flush_at_exit(void) { for_each_stream(finish); }

static void start_using(FILE *stream)
{
    char settings[64];
    stream->is_used = true;
    __flush_at_exit = flush_at_exit;
    if (stream->buffering == BY_LINE_IF_TERMINAL)
        stream->buffering = kernel(SYS_ioctl, stream->descriptor, TCGETS, settings) ? FULLY_BUFFERED : LINE_BUFFERED;
}

static size_t write_device(FILE *stream, const unsigned char *bytes, size_t size)
{
    size_t done = 0;
    while (done < size) {
        ssize_t written = stream->device->write(stream, bytes + done, size - done);
        if (written <= 0) {
            stream->has_error = true;
            break;
        }
        done += written;
    }
    return done;
}

static bool empty_buffer(FILE *stream)
{
    size_t size = stream->write_at - stream->buffer;
    stream->write_at = stream->buffer;
    return write_device(stream, stream->buffer, size) == size;
}

/* Brings the device to the stream's position, and leaves the stream going neither way. */
int __flush(FILE *stream)
{
    if (stream->write_end) {
        bool is_written = empty_buffer(stream);
        stream->write_at = stream->write_end = NULL;
        return is_written ? 0 : EOF;
    }
    int saved = errno;
    /* What was read ahead from a pipe cannot be given back, so it is kept. */
    if (stream->read_at == stream->read_end
        || stream->device->seek(stream, stream->read_at - stream->read_end, SEEK_CUR) >= 0)
        stream->read_at = stream->read_end = NULL;
    errno = saved;
    return 0;
}

static bool refuse(FILE *stream)
{
    stream->has_error = true;
    errno = EBADF;
    return false;
}

bool __start_reading(FILE *stream)
{
    if (stream->read_end)
        return true;
    if (!stream->can_read)
        return refuse(stream);
    if (__flush(stream) != 0)
        return false;
    start_using(stream);
    stream->read_at = stream->read_end = stream->buffer;
    return true;
}

size_t __read_device(FILE *stream, void *bytes, size_t size)
{
    if (!__start_reading(stream) || stream->at_end)
        return 0;
    /* A prompt must show before the program waits for its answer. */
    if (stream->buffering != FULLY_BUFFERED && stdout->buffering == LINE_BUFFERED)
        fflush(stdout);
    ssize_t count = stream->device->read(stream, bytes, size);
    stream->at_end = count == 0;
    stream->has_error |= count < 0;
    return count < 0 ? 0 : count;
}

bool __refill(FILE *stream)
{
    size_t count = __read_device(stream, stream->buffer, stream->buffering == UNBUFFERED ? 1 : stream->buffer_size);
    if (count) {
        stream->read_at = stream->buffer;
        stream->read_end = stream->buffer + count;
    }
    return count;
}

static bool start_writing(FILE *stream)
{
    if (!stream->can_write)
        return refuse(stream);
    __flush(stream);
    start_using(stream);
    stream->read_at = stream->read_end = NULL;
    stream->write_at = stream->buffer;
    stream->write_end = stream->buffer + (stream->buffering == UNBUFFERED ? 0 : stream->buffer_size);
    return true;
}

size_t __write_stream(FILE *stream, const void *bytes, size_t size)
{
    if (!stream->write_end && !start_writing(stream))
        return 0;
    if (size > (size_t)(stream->write_end - stream->write_at)) {
        if (!empty_buffer(stream))
            return 0;
        if (size > (size_t)(stream->write_end - stream->write_at))
            return write_device(stream, bytes, size);
    }
    memcpy(stream->write_at, bytes, size);
    stream->write_at += size;
    if (stream->buffering == LINE_BUFFERED && memchr(bytes, '\n', size) && !empty_buffer(stream))
        return 0;
    return size;
}

int fflush(FILE *stream)
{
    if (!stream)
        return __flush_all();
    lock_stream(stream);
    int result = __flush(stream);
    unlock_stream(stream);
    return result;
}

/* A thread may lock a stream that it already holds. */
static bool is_owned(FILE *stream)
{
    return __atomic_load_n(&stream->owner, __ATOMIC_RELAXED) == __current_thread;
}

static void own(FILE *stream)
{
    __atomic_store_n(&stream->owner, __current_thread, __ATOMIC_RELAXED);
    stream->lock_depth++;
}

void __lock_stream(FILE *stream)
{
    if (!is_owned(stream))
        __acquire(&stream->lock, NO_DEADLINE);
    own(stream);
}

void __unlock_stream(FILE *stream)
{
    if (--stream->lock_depth == 0) {
        __atomic_store_n(&stream->owner, NULL, __ATOMIC_RELAXED);
        __release(&stream->lock);
    }
}

void flockfile(FILE *stream) { __lock_stream(stream); }
void funlockfile(FILE *stream) { __unlock_stream(stream); }

int ftrylockfile(FILE *stream)
{
    if (!is_owned(stream) && !compare_and_swap(&stream->lock, UNLOCKED, LOCKED))
        return -1;
    own(stream);
    return 0;
}
