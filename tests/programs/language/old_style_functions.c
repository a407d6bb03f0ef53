// flags: -std=gnu89
// C89: definitions without prototypes, implicit int and implicit declarations.
#include "support/check.h"

static total;

scaled(factor, value, extra) float factor; char value; { return factor * value + extra; }

double halved();
int prototyped(short);
int prototyped(value) short value; { return value; }

main() {
    total = scaled(1.5, 258, 1) + later(2);
    CHECK(total == 10 && halved(3.0f) == 1.5 && prototyped(65537) == 1);
    return 0;
}

later(value) { return value * 3; }
double halved(value) double value; { return value / 2; }
