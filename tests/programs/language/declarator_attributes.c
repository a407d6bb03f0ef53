// An attribute before a `*` is about the type pointed to, and not about the name that is declared.
#include "support/check.h"

static int calls;
static void stop(void) { exit(0); }
static int square(int x) { return x * x; }

static void (__attribute__((noreturn)) *get_stop(void))(void) { return calls++, stop; }
static int (__attribute__((const)) *get_square(void))(int) { return calls++, square; }
static int (__attribute__((pure)) *get_pure(void))(int) { return calls++, square; }
static void (*[[gnu::noreturn]] after_star(void))(void) { return calls++, stop; }
static void (*after_parameters(void))(void) [[gnu::noreturn]];
static void (*after_parameters(void))(void) { return calls++, stop; }

struct parenthesized { char c; int (__attribute__((aligned(16))) *p); };
struct between { char c; int *__attribute__((aligned(16))) *p; };
struct beside_name { char c; int *__attribute__((aligned(16))) p; };

__attribute__((noinline)) static int overwrite(int *whole, short (__attribute__((may_alias)) *half)) {
    *whole = 1;
    *half = 2;
    return *whole;
}

int main(void) {
    get_square(), get_square(), get_pure(), after_star(), after_parameters();
    CHECK(get_stop() == stop && calls == 6);
    CHECK(sizeof(struct parenthesized) == 16 && sizeof(struct between) == 16 && sizeof(struct beside_name) == 32);
    int word;
    CHECK(overwrite(&word, (void *)&word) == 2);
}
