// C23 7.24.1.7: in base 2 or 0, the digits may follow 0b.
// flags: -std=c23
#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>

int main(void)
{
    char *end;
    assert(strtol("-0b101", &end, 0) == -5 && !*end);
    assert(strtoll("0B11", &end, 2) == 3 && strtoimax("0b11", &end, 0) == 3);
    assert(strtoul("0b10", &end, 0) == 2 && strtoull("0b10", &end, 2) == 2 && strtoumax("0b10", &end, 0) == 2);
    assert(strtol("0b2", &end, 0) == 0 && *end == 'b');
    assert(strtol("0b1", &end, 16) == 0xb1 && strtol("0b1", &end, 10) == 0);
}
