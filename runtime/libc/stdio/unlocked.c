/* The unlocked variants beyond POSIX's. A stream's lock is recursive, so taking it again does no harm. */
#include <stdio.h>

int fgetc_unlocked(FILE *stream) { return getc_unlocked(stream); }
int fputc_unlocked(int byte, FILE *stream) { return putc_unlocked(byte, stream); }
int fflush_unlocked(FILE *stream) { return fflush(stream); }
int feof_unlocked(FILE *stream) { return feof(stream); }
int ferror_unlocked(FILE *stream) { return ferror(stream); }
int fileno_unlocked(FILE *stream) { return fileno(stream); }
void clearerr_unlocked(FILE *stream) { clearerr(stream); }
char *fgets_unlocked(char *line, int room, FILE *stream) { return fgets(line, room, stream); }
int fputs_unlocked(const char *text, FILE *stream) { return fputs(text, stream); }
size_t fread_unlocked(void *to, size_t size, size_t count, FILE *stream) { return fread(to, size, count, stream); }

size_t fwrite_unlocked(const void *from, size_t size, size_t count, FILE *stream)
{
    return fwrite(from, size, count, stream);
}
