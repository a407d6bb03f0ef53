// GNU attributes that change what a program does.
// interpreter: no, it uses the bounds of a section
#include "support/check.h"

static char trace[16];
static void note(char *name) { trace[strlen(trace)] = *name; }
#define NOTED(variable, name) char variable __attribute__((cleanup(note))) = name

__attribute__((constructor(200))) static void second(void) { note("2"); }
__attribute__((constructor(101))) static void first(void) { note("1"); }

int original(void) { return 6; }
int other_name(void) __attribute__((alias("original")));
int by_label(void) __asm__("original");
extern int absent(void) __attribute__((weak));
typedef int byte __attribute__((mode(QI)));

__attribute__((section("entries"), used)) static const int one = 1, two = 2;
extern const int __start_entries[], __stop_entries[];

typedef union __attribute__((transparent_union)) { int *whole; float *real; } either;
static int is_null(either pointer) { return !pointer.whole; }

static int cleans_up(void) {
    NOTED(outer, 'c');
    for (;;) { NOTED(inner, 'a'); break; }
    { NOTED(skipped, 'b'); goto done; }
done:
    return strlen(trace);
}

int main(void) {
    CHECK(cleans_up() == 4 && !strcmp(trace, "12abc"));
    CHECK(other_name() == 6 && by_label() == 6 && !absent && sizeof(byte) == 1);
    CHECK(__stop_entries - __start_entries == 2 && __start_entries[0] + __start_entries[1] == 3);
    CHECK(is_null((float *)0) && !is_null(&(int){0}));
}
