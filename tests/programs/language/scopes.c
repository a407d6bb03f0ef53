// C17 6.2.1 to 6.2.3: scopes, linkage and name spaces, and where a typedef name stops being one.
#include "support/check.h"

typedef int name;
struct name { name name; };
enum { limit = 3 };
int tentative, tentative;
extern int tentative;
int later[];
static int internal = 4;

static int shadowed(name name) { return name + 1; }
static int takes_function(int(name));
static int takes_function(int (*function)(int)) { return function(1); }
static int counter(void) { static int calls; return ++calls; }

int main(void) {
    struct name record = {1};
    { name name = 5; CHECK(name * record.name == 5); }
    { long name = sizeof name; CHECK(name == 8); }
    { enum { limit = limit + 1 }; CHECK(limit == 4); }
    { struct name; struct name *pointer = 0; struct name { char bytes[7]; }; CHECK(sizeof *pointer == 7); }
    { int tentative = 9; { extern int tentative; CHECK(tentative == 0); } CHECK(tentative == 9); }
    { extern int internal; CHECK(internal == 4); }
    for (int limit = 0; limit < 1; limit++) { int limit = 7; CHECK(limit == 7); }
    if (sizeof(enum { limit = 8 })) CHECK(limit == 8);
    if (!sizeof(enum { limit = 1 })) (void)sizeof(enum { limit = 2 }); else CHECK(limit == 1);
    for (_Static_assert(limit == 3, "a declaration may start a loop"); 0;) {}
    CHECK(limit == 3 && takes_function(shadowed) == 2);
    goto name;
name:
    counter();
    CHECK(counter() == 2 && later[1] == 6);
}

int later[2] = {5, 6};
