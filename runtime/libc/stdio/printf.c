/* The printf family: each member sets up a sink and calls the one formatter. */
#include <stdlib.h>

#include "format.h"
#include "stream.h"

static bool drain_to_stream(struct sink *sink)
{
    size_t size = sink->at - sink->start;
    return __write_stream(sink->target, sink->start, size) == size;
}

/* Text is gathered first, so that a message to an unbuffered stream is a single write. */
int vfprintf(FILE *stream, const char *format, va_list arguments)
{
    char buffer[1024];
    struct sink sink = {buffer, buffer, buffer + sizeof buffer, drain_to_stream, stream};
    lock_stream(stream);
    int result = __format(&sink, format, arguments);
    unlock_stream(stream);
    return result;
}

int vsnprintf(char *text, size_t size, const char *format, va_list arguments)
{
    char unused;
    if (size == 0) {
        text = &unused;
        size = 1;
    }
    struct sink sink = {text, text, text + (size > __INT_MAX__ ? __INT_MAX__ : size - 1)};
    int result = __format(&sink, format, arguments);
    *sink.at = 0;
    return result;
}

int vprintf(const char *format, va_list arguments) { return vfprintf(stdout, format, arguments); }
int vsprintf(char *text, const char *format, va_list arguments) { return vsnprintf(text, -1, format, arguments); }

int vdprintf(int descriptor, const char *format, va_list arguments)
{
    unsigned char unused;
    FILE stream = {.device = &__descriptor_device, .descriptor = descriptor, .can_write = true};
    stream.buffering = UNBUFFERED;
    stream.buffer = &unused;
    return vfprintf(&stream, format, arguments);
}

int vasprintf(char **text, const char *format, va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    int length = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    if (length < 0 || !(*text = malloc(length + 1UL)))
        return -1;
    return vsnprintf(*text, length + 1UL, format, arguments);
}

int printf(const char *format, ...) { RETURN_WITH_ARGUMENTS(vfprintf(stdout, format, arguments)); }
int fprintf(FILE *stream, const char *format, ...) { RETURN_WITH_ARGUMENTS(vfprintf(stream, format, arguments)); }
int sprintf(char *text, const char *format, ...) { RETURN_WITH_ARGUMENTS(vsprintf(text, format, arguments)); }
int asprintf(char **text, const char *format, ...) { RETURN_WITH_ARGUMENTS(vasprintf(text, format, arguments)); }
int dprintf(int descriptor, const char *format, ...) { RETURN_WITH_ARGUMENTS(vdprintf(descriptor, format, arguments)); }

int snprintf(char *text, size_t size, const char *format, ...)
{
    RETURN_WITH_ARGUMENTS(vsnprintf(text, size, format, arguments));
}
