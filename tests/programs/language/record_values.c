// A structure's value is computed in full before any of it is stored, wherever it is built.
#include "support/check.h"
#include <setjmp.h>

#define SEPARATE static __attribute__((noinline))

struct small { int a, b; };
struct large { long a, b, c; };
struct nested { char tag; struct large inner; struct small tail; };

static struct large global = {1, 2, 3};
static jmp_buf escape;

SEPARATE struct large rotated(const struct large *from) { return (struct large){from->b, from->c, from->a}; }
SEPARATE struct large rotated_value(struct large from) { return (struct large){from.b, from.c, from.a}; }
SEPARATE struct large rotated_global(void) { return rotated(&global); }
SEPARATE struct large either(int which) { return which ? rotated_global() : (struct large){.c = 9}; }
SEPARATE struct small swapped(const struct small *from) { return (struct small){from->b, from->a}; }
SEPARATE long leave(void) { longjmp(escape, 1); }
SEPARATE struct large abandoned(void) { return (struct large){7, leave(), 7}; }
SEPARATE struct large scribbling(struct large *other) { return (struct large){4, other->a = 5, 6}; }

#define IS(value, x, y, z) CHECK((value).a == x && (value).b == y && (value).c == z)

static void survives_longjmp(void) {
    struct large kept = {1, 2, 3};
    if (!setjmp(escape)) kept = abandoned();
    IS(kept, 1, 2, 3);
}

int main(void) {
    struct large known = {1, 2, 3}, hidden = {1, 2, 3}, *pointer = &known;
    known = rotated(&known);
    IS(known, 2, 3, 1);
    *pointer = rotated(pointer);
    IS(known, 3, 1, 2);
    hidden = rotated_value(hidden);
    IS(hidden, 2, 3, 1);
    hidden = (struct large){hidden.c, .c = hidden.a};
    IS(hidden, 1, 0, 2);
    hidden = OPAQUE(0) ? hidden : (struct large){hidden.c, hidden.a, hidden.b};
    IS(hidden, 2, 1, 0);
    global = rotated_global();
    IS(global, 2, 3, 1);
    global = either(1);
    IS(global, 3, 1, 2);
    known = hidden = either(0);
    IS(known, 0, 0, 9);

    struct large own = scribbling(&own);
    IS(own, 4, 5, 6);
    struct small small = {1, 2};
    small = swapped(&small);
    CHECK(small.a == 2 && small.b == 1);
    struct nested nested = {'n', either(0), swapped(&small)};
    nested = (struct nested){'m', rotated_value(nested.inner), nested.tail};
    IS(nested.inner, 0, 9, 0);
    CHECK(nested.tag == 'm' && nested.tail.b == 2);
    survives_longjmp();
}
