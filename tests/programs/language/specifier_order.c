// C17 6.7p1: specifiers come in any order, so more may follow a definition's `}`, on any line.
#include "support/check.h"

struct { int value; }
static const table[] = {{1}, {2}};

struct point { int x; }
const volatile origin = {3};

enum { SEVEN = 7 }
typedef const constant;

int main(void) {
    constant seven = SEVEN;
    CHECK(table[1].value == 2 && origin.x == 3 && seven == 7);
    CHECK_TYPE(&origin, const volatile struct point *);
}
