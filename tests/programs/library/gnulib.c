// What programs that carry gnulib do to the headers.
#define _GNU_SOURCE
#define _FEATURES_H 1
#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void)
{
    /* Without __GLIBC__, they expect POSIX's strerror_r. */
    char text[64];
    assert(strerror_r(ENOENT, text, sizeof text) == 0 && strcmp(text, strerror(ENOENT)) == 0);
    /* _GNU_SOURCE alone does not ask for C23's prefix. */
    assert(strtol("0b1", NULL, 0) == 0);
}
