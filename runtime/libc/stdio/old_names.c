/* Functions that older programs call: those for large files, which all files here may be, and those for words. */
#include <stdio.h>
#include <stdlib.h>

FILE *fopen64(const char *path, const char *mode) { return fopen(path, mode); }
FILE *freopen64(const char *path, const char *mode, FILE *stream) { return freopen(path, mode, stream); }
FILE *tmpfile64(void) { return tmpfile(); }
int fseeko64(FILE *stream, off64_t offset, int whence) { return fseek(stream, offset, whence); }
off64_t ftello64(FILE *stream) { return ftell(stream); }
int fgetpos64(FILE *stream, fpos64_t *position) { return fgetpos(stream, position); }
int fsetpos64(FILE *stream, const fpos64_t *position) { return fsetpos(stream, position); }
int mkstemp64(char *template) { return mkstemp(template); }
int mkostemp64(char *template, int flags) { return mkostemp(template, flags); }

int putw(int word, FILE *stream) { return fwrite(&word, sizeof word, 1, stream) ? 0 : EOF; }

int getw(FILE *stream)
{
    int word;
    return fread(&word, sizeof word, 1, stream) ? word : EOF;
}
