// C17 6.7.2.2, with gcc's choice of the underlying type.
#include "support/check.h"

enum colour { red, green = 5, blue, cyan = green, };
enum with_negative { below = -1, zero };
enum wide { large = 0x100000000, larger };
enum __attribute__((packed)) small { most = 255 };

CHECK_TYPE(red, int);
CHECK_TYPE((enum colour)0, unsigned);
CHECK_TYPE((enum with_negative)0, int);

int main(void) {
    CHECK(blue == 6 && cyan == 5 && zero == 0 && larger == 0x100000001);
    CHECK(sizeof(enum wide) == 8 && sizeof(enum small) == 1);
    enum colour colour = OPAQUE(green);
    CHECK(++colour == blue && colour - 7 > 0);
}
