// Looking into streams, streams on functions and on wide memory, and GNU's error messages.
#include "support/check.h"

#include <error.h>
#include <locale.h>
#include <stdio_ext.h>
#include <unistd.h>
#include <wchar.h>

static ssize_t shout(void *cookie, const char *bytes, size_t size) { return printf("<%.*s>", (int)size, bytes) - 2; }
static ssize_t supply(void *cookie, char *bytes, size_t size) { return fread(bytes, 1, 1, cookie); }
static int finish(void *cookie) { return fclose(cookie); }

int main(void)
{
    FILE *file = tmpfile();
    CHECK(__freadable(file) && __fwritable(file) && !__freading(file) && !__fwriting(file) && fwide(file, 0) == 0);
    fputs("dropped", file);
    CHECK(__fpending(file) == 7 && __fwriting(file) && !__flbf(file) && fwide(file, 1) < 0);
    __fpurge(file);
    fputs("12 words", file);
    rewind(file);
    CHECK(getc(file) == '1' && __freading(file) && !__fwriting(file) && __fpending(file) == 0);
#ifndef __GLIBC__
    size_t size;
    CHECK(__freadahead(file) == 7 && memcmp(__freadptr(file, &size), "2 w", 3) == 0 && size == 7);
    __freadptrinc(file, 2);
    __fseterr(file);
    CHECK(getc(file) == 'w' && ferror(file));
#endif
    rewind(file);

    FILE *own = fopencookie(file, "r+", (cookie_io_functions_t){supply, shout, NULL, finish});
    int number;
    char word[8];
    CHECK(fscanf(own, "%d%s", &number, word) == 2 && number == 12 && strcmp(word, "words") == 0);
    fprintf(own, "%d", 34);
    CHECK(fclose(own) == 0);

    setlocale(LC_ALL, "C.UTF-8");
    wchar_t *wide, read[4];
    size_t length;
    FILE *memory = open_wmemstream(&wide, &length);
    CHECK(fwide(memory, 0) > 0 && fwprintf(memory, L"é%d€", 5) == 3 && ftell(memory) == 3 && fclose(memory) == 0);
    CHECK(length == 3 && wcscmp(wide, L"é5€") == 0);
    file = tmpfile();
    fputws(wide, file);
    rewind(file);
    CHECK(fwide(file, -1) > 0 && fwscanf(file, L"%l[é]%d", read, &number) == 2 && number == 5 && fgetwc(file) == L'€');

    dup2(1, 2);
    program_invocation_name = "tool";
    error(0, ENOENT, "no %s", "input");
    error_one_per_line = 1;
    error_at_line(0, 0, "a.c", 3, "once");
    error_at_line(0, 0, "a.c", 3, "twice");
    CHECK(error_message_count == 2);
}
