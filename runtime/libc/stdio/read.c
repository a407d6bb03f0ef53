/* Reading characters, lines and blocks. */
#include <stdlib.h>
#include <string.h>

#include "stream.h"

__attribute__((noinline)) static int get_locked(FILE *stream)
{
    lock_stream(stream);
    int byte = next_byte(stream);
    unlock_stream(stream);
    return byte;
}

static inline int get(FILE *stream)
{
    return !__has_threads && stream->read_at != stream->read_end ? *stream->read_at++ : get_locked(stream);
}

int fgetc(FILE *stream) { return get(stream); }
int getc(FILE *stream) { return get(stream); }
int getchar(void) { return get(stdin); }
int getc_unlocked(FILE *stream) { return next_byte(stream); }
int getchar_unlocked(void) { return next_byte(stdin); }

int ungetc(int byte, FILE *stream)
{
    lock_stream(stream);
    bool has_room = byte != EOF && __start_reading(stream) && stream->read_at > stream->buffer - PUSHBACK;
    if (has_room) {
        *--stream->read_at = byte;
        stream->at_end = false;
    }
    unlock_stream(stream);
    return has_room ? (unsigned char)byte : EOF;
}

/* Moves up to `size` bytes out of the buffer. */
static size_t take(FILE *stream, char *bytes, size_t size)
{
    size_t available = stream->read_end - stream->read_at;
    if (size > available)
        size = available;
    memcpy(bytes, stream->read_at, size);
    stream->read_at += size;
    return size;
}

/* Reads up to `size` bytes, stopping after `delimiter`. */
static size_t read_through(FILE *stream, char *bytes, size_t size, int delimiter)
{
    size_t done = 0;
    while (done < size && (stream->read_at != stream->read_end || __refill(stream))) {
        const unsigned char *found = memchr(stream->read_at, delimiter, stream->read_end - stream->read_at);
        size_t length = (found ? found + 1 : stream->read_end) - stream->read_at;
        done += take(stream, bytes + done, length < size - done ? length : size - done);
        if (found)
            break;
    }
    return done;
}

size_t fread(void *items, size_t item_size, size_t count, FILE *stream)
{
    size_t size = item_size * count;
    if (size == 0)
        return 0;
    lock_stream(stream);
    size_t done = take(stream, items, size);
    for (size_t step = 1; done < size && step; done += step) {
        char *rest = (char *)items + done;
        if (size - done >= stream->buffer_size || stream->buffering == UNBUFFERED)
            step = __read_device(stream, rest, size - done);
        else
            step = __refill(stream) ? take(stream, rest, size - done) : 0;
    }
    unlock_stream(stream);
    return done == size ? count : done / item_size;
}

char *fgets(char *line, int size, FILE *stream)
{
    if (size <= 0)
        return NULL;
    lock_stream(stream);
    size_t length = read_through(stream, line, size - 1, '\n');
    unlock_stream(stream);
    if (length == 0 && size > 1)
        return NULL;
    line[length] = 0;
    return line;
}

/* C11 removed this function; older programs may still call it. */
char *gets(char *line)
{
    if (!fgets(line, __INT_MAX__, stdin))
        return NULL;
    line[strcspn(line, "\n")] = 0;
    return line;
}

static ssize_t read_record(char **line, size_t *capacity, char delimiter, FILE *stream)
{
    size_t length = 0;
    for (;;) {
        if (!*line || *capacity < length + 2) {
            char *larger = realloc(*line, 2 * length + 128);
            if (!larger) {
                stream->has_error = true;
                return -1;
            }
            *line = larger;
            *capacity = 2 * length + 128;
        }
        size_t step = read_through(stream, *line + length, *capacity - 1 - length, delimiter);
        length += step;
        (*line)[length] = 0;
        if (step == 0 || (*line)[length - 1] == delimiter)
            return length ? (ssize_t)length : -1;
    }
}

ssize_t getdelim(char **line, size_t *capacity, int delimiter, FILE *stream)
{
    if (!line || !capacity)
        return fail(EINVAL);
    lock_stream(stream);
    ssize_t length = read_record(line, capacity, delimiter, stream);
    unlock_stream(stream);
    return length;
}

ssize_t getline(char **line, size_t *capacity, FILE *stream)
{
    return getdelim(line, capacity, '\n', stream);
}
