/* Writing characters, strings and blocks. */
#include <string.h>

#include "stream.h"

size_t fwrite(const void *items, size_t item_size, size_t count, FILE *stream)
{
    size_t size = item_size * count;
    if (size == 0)
        return 0;
    lock_stream(stream);
    size_t done = __write_stream(stream, items, size);
    unlock_stream(stream);
    return done == size ? count : done / item_size;
}

__attribute__((noinline)) static int put_slowly(unsigned char byte, FILE *stream)
{
    return fwrite(&byte, 1, 1, stream) ? byte : EOF;
}

static inline int put_unlocked(unsigned char byte, FILE *stream)
{
    if (stream->write_at == stream->write_end || (stream->buffering == LINE_BUFFERED && byte == '\n'))
        return put_slowly(byte, stream);
    return *stream->write_at++ = byte;
}

static inline int put(unsigned char byte, FILE *stream)
{
    return __has_threads ? put_slowly(byte, stream) : put_unlocked(byte, stream);
}

int fputc(int byte, FILE *stream) { return put(byte, stream); }
int putc(int byte, FILE *stream) { return put(byte, stream); }
int putchar(int byte) { return put(byte, stdout); }
int putc_unlocked(int byte, FILE *stream) { return put_unlocked(byte, stream); }
int putchar_unlocked(int byte) { return put_unlocked(byte, stdout); }

int fputs(const char *string, FILE *stream)
{
    size_t length = strlen(string);
    return fwrite(string, 1, length, stream) == length ? 1 : EOF;
}

int puts(const char *string)
{
    size_t length = strlen(string);
    lock_stream(stdout);
    bool is_written = __write_stream(stdout, string, length) == length && put_unlocked('\n', stdout) != EOF;
    unlock_stream(stdout);
    return !is_written ? EOF : length < __INT_MAX__ ? (int)length + 1 : __INT_MAX__;
}

void perror(const char *subject)
{
    bool has_subject = subject && *subject;
    fprintf(stderr, "%s%s%s\n", has_subject ? subject : "", has_subject ? ": " : "", strerror(errno));
}
