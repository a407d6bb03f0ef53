// C17 6.4.5: string literals, their encodings and their joining.
#include "support/check.h"

#define HOLDS(type, literal, ...) \
    CHECK(sizeof literal == sizeof(type[]){__VA_ARGS__} && !memcmp(literal, (type[]){__VA_ARGS__}, sizeof literal))

char exact[3] = "abc", padded[6] = {"abc"}, rows[][4] = {"one", "two", {'x'}};
const char *tail = "prefix" + 3;
int wide[] = L"wi" "de";

int main(void) {
    HOLDS(char, "\a\b\f\n\r\t\v\?\\", 7, 8, 12, 10, 13, 9, 11, 63, 92, 0);
    HOLDS(char, "\1234\x4" "1\0z", 83, '4', 4, '1', 0, 'z', 0);
    HOLDS(unsigned char, u8"é\u20ac", 0xc3, 0xa9, 0xe2, 0x82, 0xac, 0);
    HOLDS(unsigned short, u"a\U0001f600", 'a', 0xd83d, 0xde00, 0);
    HOLDS(unsigned, "é" U"€", 0xe9, 0x20ac, 0);
    CHECK(!memcmp(exact, "abc", 3) && !memcmp(padded, "abc\0\0", 6) && sizeof rows == 12 && rows[2][1] == 0);
    CHECK(!strcmp(tail, "fix") && sizeof wide == 20 && wide[3] == 'e' && 1["xy"] == 'y');
    char local[8] = "ab";
    CHECK(!memcmp(local, "ab\0\0\0\0\0", 8));
    CHECK(!strcmp(__func__, "main") && sizeof __func__ == 5);
}
