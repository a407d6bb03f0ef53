/* Streams on a program's own functions. */
#include "stream.h"

struct cookie {
    void *argument;
    cookie_io_functions_t functions;
};

static ssize_t read_cookie(FILE *stream, void *bytes, size_t size)
{
    struct cookie *cookie = stream->state;
    return cookie->functions.read ? cookie->functions.read(cookie->argument, bytes, size) : 0;
}

static ssize_t write_cookie(FILE *stream, const void *bytes, size_t size)
{
    struct cookie *cookie = stream->state;
    return cookie->functions.write ? cookie->functions.write(cookie->argument, bytes, size) : (ssize_t)size;
}

static off_t seek_cookie(FILE *stream, off_t offset, int whence)
{
    struct cookie *cookie = stream->state;
    if (!cookie->functions.seek)
        return fail(ESPIPE);
    return cookie->functions.seek(cookie->argument, &offset, whence) < 0 ? -1 : offset;
}

static int close_cookie(FILE *stream)
{
    struct cookie *cookie = stream->state;
    return cookie->functions.close ? cookie->functions.close(cookie->argument) : 0;
}

FILE *fopencookie(void *argument, const char *mode, cookie_io_functions_t functions)
{
    static const struct device cookie_device = {read_cookie, write_cookie, seek_cookie, close_cookie};
    int flags = __parse_mode(mode);
    FILE *stream = flags < 0 ? NULL : __new_stream(&cookie_device, flags, sizeof(struct cookie));
    if (stream)
        *(struct cookie *)stream->state = (struct cookie){argument, functions};
    return stream;
}
