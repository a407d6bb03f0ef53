/* Streams on memory: fmemopen's fixed buffer and the growing ones of open_memstream and open_wmemstream. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "stream.h"

struct memory {
    char *bytes;
    size_t position, length, capacity;
    /* Where a growing buffer is published; null for a fixed one. */
    char **published_bytes;
    size_t *published_length;
    /* For open_wmemstream, whose memory holds wide characters. */
    bool is_wide;
    mbstate_t decoder;
};

static void publish(const struct memory *memory)
{
    if (memory->published_bytes) {
        *memory->published_bytes = memory->bytes;
        size_t size = memory->position < memory->length ? memory->position : memory->length;
        *memory->published_length = memory->is_wide ? size / sizeof(wchar_t) : size;
    }
}

static ssize_t read_memory(FILE *stream, void *bytes, size_t size)
{
    struct memory *memory = stream->state;
    size_t available = memory->position < memory->length ? memory->length - memory->position : 0;
    if (size > available)
        size = available;
    memcpy(bytes, memory->bytes + memory->position, size);
    memory->position += size;
    return size;
}

static ssize_t write_memory(FILE *stream, const void *bytes, size_t size)
{
    struct memory *memory = stream->state;
    if (stream->appends)
        memory->position = memory->length;
    if (memory->published_bytes && memory->position + size >= memory->capacity) {
        size_t capacity = 2 * (memory->position + size);
        char *larger = realloc(memory->bytes, capacity);
        if (!larger)
            return -1;
        memset(larger + memory->length, 0, capacity - memory->length);
        memory->bytes = larger;
        memory->capacity = capacity;
    }
    if (size > memory->capacity - memory->position)
        size = memory->capacity - memory->position;
    memcpy(memory->bytes + memory->position, bytes, size);
    memory->position += size;
    if (memory->position > memory->length) {
        memory->length = memory->position;
        if (memory->length < memory->capacity || !stream->can_read)
            memory->bytes[memory->length < memory->capacity ? memory->length : memory->capacity - 1] = 0;
    }
    publish(memory);
    return size ? (ssize_t)size : fail(ENOSPC);
}

static off_t seek_memory(FILE *stream, off_t offset, int whence)
{
    struct memory *memory = stream->state;
    offset += whence == SEEK_SET ? 0 : whence == SEEK_CUR ? memory->position : memory->length;
    if (offset < 0 || (!memory->published_bytes && (size_t)offset > memory->capacity))
        return fail(EINVAL);
    memory->position = offset;
    publish(memory);
    return offset;
}

/* The memory is either the caller's or part of the stream. */
static int close_memory(FILE *stream)
{
    publish(stream->state);
    return 0;
}

static const struct device memory_device = {read_memory, write_memory, seek_memory, close_memory};

FILE *fmemopen(void *bytes, size_t size, const char *mode)
{
    int flags = size > __PTRDIFF_MAX__ ? fail(ENOMEM) : __parse_mode(mode);
    FILE *stream = flags < 0 ? NULL : __new_stream(&memory_device, flags, sizeof(struct memory) + (bytes ? 0 : size));
    if (!stream)
        return NULL;
    struct memory *memory = stream->state;
    memory->bytes = bytes ? bytes : memory + 1;
    memory->capacity = size;
    if (*mode == 'r')
        memory->length = size;
    else if (*mode == 'a')
        memory->position = memory->length = strnlen(memory->bytes, size);
    else if (size)
        memory->bytes[0] = 0;
    return stream;
}

FILE *open_memstream(char **bytes, size_t *length)
{
    char *empty = calloc(1, sizeof(wchar_t));
    FILE *stream = empty ? __new_stream(&memory_device, O_WRONLY, sizeof(struct memory)) : NULL;
    if (!stream) {
        free(empty);
        return NULL;
    }
    struct memory *memory = stream->state;
    *memory = (struct memory){.bytes = empty, .capacity = 1, .published_bytes = bytes, .published_length = length};
    publish(memory);
    return stream;
}

static ssize_t write_wide_memory(FILE *stream, const void *bytes, size_t size)
{
    struct memory *memory = stream->state;
    wchar_t character;
    size_t used = mbrtowc(&character, bytes, size, &memory->decoder);
    if (used == (size_t)-2)
        return size;
    return used == (size_t)-1 || write_memory(stream, &character, sizeof character) < 0 ? -1 : used ? (ssize_t)used : 1;
}

static off_t seek_wide_memory(FILE *stream, off_t offset, int whence)
{
    offset = seek_memory(stream, offset * sizeof(wchar_t), whence);
    return offset < 0 ? -1 : offset / (off_t)sizeof(wchar_t);
}

FILE *open_wmemstream(wchar_t **characters, size_t *length)
{
    static const struct device wide_device = {NULL, write_wide_memory, seek_wide_memory, close_memory};
    FILE *stream = open_memstream((char **)characters, length);
    if (stream) {
        stream->device = &wide_device;
        /* Positions count characters, so no bytes may wait in the buffer. */
        stream->buffering = UNBUFFERED;
        stream->is_used = stream->is_wide = ((struct memory *)stream->state)->is_wide = true;
    }
    return stream;
}
