/* The position and the indicators of a stream. */
#include "stream.h"

int fseek(FILE *stream, long offset, int whence)
{
    if (whence != SEEK_SET && whence != SEEK_CUR && whence != SEEK_END)
        return fail(EINVAL);
    lock_stream(stream);
    if (whence == SEEK_CUR)
        offset -= stream->read_end - stream->read_at;
    bool has_moved = (!stream->write_end || __flush(stream) == 0) && stream->device->seek(stream, offset, whence) >= 0;
    if (has_moved) {
        stream->read_at = stream->read_end = NULL;
        stream->at_end = false;
    }
    unlock_stream(stream);
    return has_moved ? 0 : -1;
}

long ftell(FILE *stream)
{
    lock_stream(stream);
    long unwritten = stream->write_end ? stream->write_at - stream->buffer : 0;
    long position = stream->device->seek(stream, 0, stream->appends && unwritten ? SEEK_END : SEEK_CUR);
    if (position >= 0)
        position += unwritten - (stream->read_end - stream->read_at);
    unlock_stream(stream);
    return position;
}

int fseeko(FILE *stream, off_t offset, int whence) { return fseek(stream, offset, whence); }
off_t ftello(FILE *stream) { return ftell(stream); }
int fgetpos(FILE *stream, fpos_t *position) { return (position->__offset = ftell(stream)) < 0 ? -1 : 0; }
int fsetpos(FILE *stream, const fpos_t *position) { return fseek(stream, position->__offset, SEEK_SET); }
int feof(FILE *stream) { return stream->at_end; }
int ferror(FILE *stream) { return stream->has_error; }

void clearerr(FILE *stream)
{
    lock_stream(stream);
    stream->at_end = stream->has_error = false;
    unlock_stream(stream);
}

void rewind(FILE *stream)
{
    fseek(stream, 0, SEEK_SET);
    clearerr(stream);
}
