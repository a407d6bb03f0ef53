// Scanning: conversions, widths, sets, and the three ways to stop.
#include "support/check.h"

int main(void)
{
    int a, b, c, used;
    char word[16], rest[16];
    CHECK(sscanf(" 12 0x1f 017", "%d%i%i%n", &a, &b, &c, &used) == 3 && a == 12 && b == 31 && c == 15 && used == 12);
    CHECK(sscanf("12345", "%2d%*1d%d", &a, &b) == 2 && a == 12 && b == 45);
    CHECK(sscanf("", "%d", &a) == EOF && sscanf("  ", "%s", word) == EOF && sscanf("x", "%d", &a) == 0);
    CHECK(sscanf("1,2", "%d;%d", &a, &b) == 1 && sscanf("5 %", "%d %%%n", &a, &used) == 1 && used == 3);
    CHECK(sscanf("ab]c-d e", "%[]a-c]%[^ ]", word, rest) == 2);
    CHECK_TEXT(word, "ab]c");
    CHECK_TEXT(rest, "-d");
    CHECK(sscanf(" xy", "%2c%3s", word, rest) == 2 && memcmp(word, " x]", 3) == 0 && strcmp(rest, "y") == 0);

    signed char bytes[2] = {0, 7};
    short half;
    unsigned long long whole;
    CHECK(sscanf("-1 -2 18446744073709551615", "%hhd%hd%llu", bytes, &half, &whole) == 3);
    CHECK(bytes[0] == -1 && bytes[1] == 7 && half == -2 && whole == UINT64_MAX);

    float narrow;
    double usual;
    long double wide;
    CHECK(sscanf("0.1 -0x1.8p1 1e-4000", "%f%lf%Lg", &narrow, &usual, &wide) == 3);
    CHECK(narrow == 0.1f && usual == -3 && wide == 1e-4000L);
    CHECK(sscanf("inf nan", "%f%lf", &narrow, &usual) == 2 && narrow > 1e38f && usual != usual);

    FILE *stream = tmpfile();
    fputs("42abc\n3.5", stream);
    rewind(stream);
    CHECK(fscanf(stream, "%d", &a) == 1 && a == 42 && getc(stream) == 'a');
    CHECK(fscanf(stream, "%s%lf", word, &usual) == 2 && usual == 3.5 && fscanf(stream, "%d", &a) == EOF);
}
