// flags: -Wall -Wformat-security
#include <inttypes.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>

__attribute__((format(printf, 2, 3))) void say(int level, const char *format, ...) {}
enum colour { RED };

void wrong(int i, long l, double d, float f, char *s, va_list list) {
    printf("%d", l); // warning: '%d' takes 'int', but its argument is 'long' [-Wformat]
    printf("%llu", l); // warning: '%llu' takes 'unsigned long long'
    printf("%s", i); // warning: '%s' takes 'char *'
    printf("%f", i); // warning: '%f' takes 'double'
    printf("%Lf", d); // warning: '%Lf' takes 'long double'
    printf("%p", l); // warning: '%p' takes 'void *'
    printf("%.*s", l, s); // warning: '%.*s' takes 'int'
    printf("%d %d", i); // warning: '%d' has no argument [-Wformat]
    printf("%d", i, i); // warning: there are more arguments than the format takes [-Wformat-extra-args]
    printf("100%"); // warning: '%' is not a conversion
    vprintf("%y", list); // warning: '%y' is not a conversion
    printf(s); // warning: the format is not a literal [-Wformat-security]
    snprintf(s, 1, "%u", sizeof i); // warning: '%u' takes 'unsigned int'
    scanf("%d", i); // warning: '%d' takes 'int *'
    scanf("%f", &d); // warning: '%f' takes 'float *'
    sscanf(s, "%lf", &f); // warning: '%lf' takes 'double *'
    scanf("%hd", &i); // warning: '%hd' takes 'short *'
    scanf("%s", &s); // warning: '%s' takes 'char *'
    scanf("%[a-z", s); // warning: '%[a-z' is not a conversion
    say(1, "%s", d); // warning: '%s' takes 'char *'
}

void right(short h, unsigned u, float f, const unsigned char *bytes, char *s, enum colour colour, va_list list) {
    printf("%d %hd %c %x %d %d %%", h, h, *s, h, u, colour);
    printf("%-*.*f %lf %Lg %s %p %m", 1, 2, f, f, 1.0L, bytes, &h);
    printf("%zu %td %jd %" PRIu64 " %lld %ls", sizeof h, s - s, (intmax_t)1, (uint64_t)1, 1LL, L"");
    printf("%2$d %1$s", s, 1);
    printf(s, 1);
    vprintf("%d", list);
    scanf("%*d %hd %u %f %9s %[^]%] %c %ms %hhu", &h, &u, &f, s, s, s, &s, s);
}

int main(void) { return 0; }
