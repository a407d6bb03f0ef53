/* Opening and closing streams on files, and choosing their buffering. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "stream.h"

int __parse_mode(const char *mode)
{
    if (!*mode || !strchr("rwa", *mode))
        return fail(EINVAL);
    int flags = strchr(mode, '+') ? O_RDWR : *mode == 'r' ? O_RDONLY : O_WRONLY;
    if (*mode != 'r')
        flags |= O_CREAT | (*mode == 'w' ? O_TRUNC : O_APPEND);
    return flags | (strchr(mode, 'x') ? O_EXCL : 0) | (strchr(mode, 'e') ? O_CLOEXEC : 0);
}

static void set_access(FILE *stream, int flags)
{
    stream->can_read = (flags & O_ACCMODE) != O_WRONLY;
    stream->can_write = (flags & O_ACCMODE) != O_RDONLY;
    stream->appends = flags & O_APPEND;
}

FILE *__new_stream(const struct device *device, int flags, size_t state_size)
{
    FILE *stream = malloc(sizeof *stream + state_size + PUSHBACK + BUFSIZ);
    if (!stream)
        return NULL;
    *stream = (FILE){.device = device, .descriptor = -1, .buffer_size = BUFSIZ, .is_allocated = true};
    stream->state = memset(stream + 1, 0, state_size);
    stream->buffer = (unsigned char *)stream->state + state_size + PUSHBACK;
    set_access(stream, flags);
    lock(&__opened_streams_lock);
    stream->next = __opened_streams;
    if (stream->next)
        stream->next->previous = stream;
    __opened_streams = stream;
    unlock(&__opened_streams_lock);
    return stream;
}

FILE *__adopt_descriptor(int descriptor, int flags)
{
    FILE *stream = __new_stream(&__descriptor_device, flags, 0);
    if (stream) {
        stream->descriptor = descriptor;
        stream->buffering = BY_LINE_IF_TERMINAL;
    }
    return stream;
}

static int open_file(const char *path, int flags)
{
    int descriptor = flags < 0 ? -1 : checked(SYS_open, path, flags, 0666);
    if (descriptor >= 0 && (flags & (O_APPEND | O_ACCMODE)) == (O_APPEND | O_WRONLY))
        kernel(SYS_lseek, descriptor, 0, SEEK_END);
    return descriptor;
}

FILE *fopen(const char *path, const char *mode)
{
    int flags = __parse_mode(mode), descriptor = open_file(path, flags);
    if (descriptor < 0)
        return NULL;
    FILE *stream = __adopt_descriptor(descriptor, flags);
    if (!stream)
        kernel(SYS_close, descriptor);
    return stream;
}

FILE *fdopen(int descriptor, const char *mode)
{
    int flags = __parse_mode(mode), current = checked(SYS_fcntl, descriptor, F_GETFL);
    if (flags < 0 || current < 0)
        return NULL;
    if ((current & O_ACCMODE) != O_RDWR && (current & O_ACCMODE) != (flags & O_ACCMODE)) {
        errno = EINVAL;
        return NULL;
    }
    if (flags & O_APPEND & ~current)
        kernel(SYS_fcntl, descriptor, F_SETFL, current | O_APPEND);
    return __adopt_descriptor(descriptor, flags);
}

/* Puts the new file under the old descriptor's number, so that child processes see it too. */
static bool reopen(FILE *stream, const char *path, int flags)
{
    if (flags < 0)
        return false;
    if (!path)
        return checked(SYS_fcntl, stream->descriptor, F_SETFL, flags & O_APPEND) == 0;
    int descriptor = open_file(path, flags);
    if (descriptor < 0)
        return false;
    if (descriptor != stream->descriptor && kernel(SYS_dup3, descriptor, stream->descriptor, flags & O_CLOEXEC) >= 0)
        kernel(SYS_close, descriptor);
    else
        stream->descriptor = descriptor;
    stream->device = &__descriptor_device;
    return true;
}

FILE *freopen(const char *path, const char *mode, FILE *stream)
{
    int flags = __parse_mode(mode);
    lock_stream(stream);
    __flush(stream);
    bool is_open = reopen(stream, path, flags);
    stream->read_at = stream->read_end = NULL;
    stream->at_end = stream->has_error = stream->is_used = stream->is_wide = false;
    if (stream->buffering != UNBUFFERED)
        stream->buffering = BY_LINE_IF_TERMINAL;
    set_access(stream, flags);
    unlock_stream(stream);
    if (is_open)
        return stream;
    int error = errno;
    fclose(stream);
    errno = error;
    return NULL;
}

int fclose(FILE *stream)
{
    int result = fflush(stream);
    if (stream->device->close(stream) != 0)
        result = EOF;
    if (!stream->is_allocated) {
        stream->can_read = stream->can_write = false;
        stream->read_at = stream->read_end = NULL;
        stream->descriptor = -1;
        return result;
    }
    lock(&__opened_streams_lock);
    *(stream->previous ? &stream->previous->next : &__opened_streams) = stream->next;
    if (stream->next)
        stream->next->previous = stream->previous;
    unlock(&__opened_streams_lock);
    free(stream);
    return result;
}

int setvbuf(FILE *stream, char *buffer, int mode, size_t size)
{
    if (mode != _IOFBF && mode != _IOLBF && mode != _IONBF)
        return fail(EINVAL);
    lock_stream(stream);
    int result = __flush(stream);
    stream->buffering = mode;
    /* The standard lets the stream keep its own buffer, which it does unless the offer is larger. */
    if (buffer && size > PUSHBACK + stream->buffer_size && !stream->read_end) {
        stream->buffer = (unsigned char *)buffer + PUSHBACK;
        stream->buffer_size = size - PUSHBACK;
    }
    unlock_stream(stream);
    return result;
}

void setbuf(FILE *stream, char *buffer) { setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ); }
void setlinebuf(FILE *stream) { setvbuf(stream, NULL, _IOLBF, 0); }
void setbuffer(FILE *stream, char *buffer, size_t size) { setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, size); }
int fileno(FILE *stream) { return stream->descriptor < 0 ? fail(EBADF) : stream->descriptor; }
