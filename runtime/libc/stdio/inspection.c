/* <stdio_ext.h>: the state of a stream's buffer. */
#include <stdio_ext.h>

#include "stream.h"

size_t __fbufsize(FILE *stream) { return stream->buffering == UNBUFFERED ? 1 : stream->buffer_size; }
size_t __fpending(FILE *stream) { return stream->write_end ? stream->write_at - stream->buffer : 0; }
int __flbf(FILE *stream) { return stream->buffering == LINE_BUFFERED; }
int __freadable(FILE *stream) { return stream->can_read; }
int __fwritable(FILE *stream) { return stream->can_write; }
int __freading(FILE *stream) { return !stream->can_write || stream->read_end; }
int __fwriting(FILE *stream) { return !stream->can_read || stream->write_end; }
size_t __freadahead(FILE *stream) { return stream->read_end - stream->read_at; }
void __freadptrinc(FILE *stream, size_t count) { stream->read_at += count; }
void __fseterr(FILE *stream) { stream->has_error = true; }

/* A stream always locks itself, which does no harm to a caller that holds the lock. */
int __fsetlocking(FILE *stream, int kind) { return FSETLOCKING_INTERNAL; }

const char *__freadptr(FILE *stream, size_t *size)
{
    if (stream->read_at == stream->read_end)
        return NULL;
    *size = stream->read_end - stream->read_at;
    return (const char *)stream->read_at;
}

void __fpurge(FILE *stream)
{
    stream->read_at = stream->read_end;
    if (stream->write_end)
        stream->write_at = stream->buffer;
}

static void flush_if_by_line(FILE *stream)
{
    if (stream->buffering == LINE_BUFFERED && stream->write_end)
        fflush(stream);
}

void _flushlbf(void)
{
    lock(&__opened_streams_lock);
    for (FILE *stream = __opened_streams; stream; stream = stream->next)
        flush_if_by_line(stream);
    unlock(&__opened_streams_lock);
    flush_if_by_line(stdout);
    flush_if_by_line(stderr);
}
