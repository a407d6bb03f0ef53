// Buffered files: positions, push-back, updating, errors, and streams on memory.
#include "support/check.h"

#include <signal.h>
#include <unistd.h>

// Random reads, writes and seeks must act as they do on an array.
static void check_against_array(int buffering)
{
    static char model[60000], bytes[20000];
    FILE *stream = tmpfile();
    long size = 0;
    CHECK(setvbuf(stream, NULL, buffering, BUFSIZ) == 0);
    for (int round = 0; round < 400; round++) {
        long at = random_below(size < 40000 ? size + 1 : 40000), count = random_below(round % 8 ? 50 : 20000);
        CHECK(fseek(stream, at - ftell(stream), SEEK_CUR) == 0);
        if (random_below(2)) {
            for (int index = 0; index < count; index++)
                model[at + index] = random_bits();
            CHECK(fwrite(model + at, 1, count, stream) == count);
            size = at + count > size ? at + count : size;
        } else {
            long got = fread(bytes, 1, count, stream);
            CHECK(got == (count < size - at ? count : size - at) && memcmp(bytes, model + at, got) == 0);
            CHECK(!feof(stream) == (got == count));
            count = got;
        }
        CHECK(ftell(stream) == at + count);
    }
    CHECK(fclose(stream) == 0);
}

static void check_named_file(void)
{
    char path[] = "/tmp/lathe-test-XXXXXX", text[8], *line = NULL;
    size_t room = 0;
    FILE *stream = fdopen(mkstemp(path), "w");
    CHECK(fputs("first line\n", stream) >= 0 && getc(stream) == EOF && ferror(stream) && fclose(stream) == 0);
    CHECK_ERROR(!fopen(path, "wx"), EEXIST);
    stream = fopen(path, "a");
    CHECK(fprintf(stream, "last") == 4 && ftell(stream) == 15 && freopen(path, "r", stream) == stream);
    CHECK_TEXT(fgets(text, sizeof text, stream), "first l");
    CHECK(ungetc('L', stream) == 'L' && ftell(stream) == 6 && getline(&line, &room, stream) == 5);
    CHECK_TEXT(line, "Line\n");
    CHECK(getline(&line, &room, stream) == 4 && feof(stream) && !fgets(text, sizeof text, stream));
    CHECK(ungetc('x', stream) == 'x' && !feof(stream) && fclose(stream) == 0 && remove(path) == 0);
    CHECK_ERROR(!fopen(path, "r"), ENOENT);
}

static void check_failed_writes(void)
{
    FILE *full = fopen("/dev/full", "w");
    CHECK_ERROR(fputs("x", full) >= 0 && fflush(full) == EOF && ferror(full), ENOSPC);
    int ends[2];
    signal(SIGPIPE, SIG_IGN);
    CHECK(pipe(ends) == 0 && close(ends[0]) == 0);
    FILE *closed = fdopen(ends[1], "w");
    CHECK_ERROR(putc('x', closed) == 'x' && fclose(closed) == EOF, EPIPE);
}

static void check_memory_streams(void)
{
    char *text;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    CHECK(fprintf(stream, "%10000d", 7) == 10000 && fclose(stream) == 0 && size == 10000 && strlen(text) == size);
    int value;
    stream = fmemopen(text, size, "r");
    CHECK(fscanf(stream, "%d", &value) == 1 && value == 7 && getc(stream) == EOF);
}

int main(void)
{
    check_against_array(_IOFBF);
    check_against_array(_IOLBF);
    check_against_array(_IONBF);
    check_named_file();
    check_failed_writes();
    check_memory_streams();
}
