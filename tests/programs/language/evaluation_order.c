// What is evaluated, what is not, and how often.
#include "support/check.h"

static char trace[32];
static int step(char name, int value) { trace[strlen(trace)] = name; return value; }

#define TRACES(expected, ...) (memset(trace, 0, sizeof trace), (void)(__VA_ARGS__), CHECK(!strcmp(trace, expected)))

int main(void) {
    TRACES("a", step('a', 0) && step('b', 1));
    TRACES("abc", (step('a', 1) && step('b', 0)) || step('c', 1));
    TRACES("a", step('a', 1) || step('b', 1));
    TRACES("ac", step('a', 0) ? step('b', 1) : step('c', 1));
    TRACES("abe", (step('a', 1) ? step('b', 0) : step('c', 1)) ? step('d', 1) : step('e', 1));
    TRACES("ab", step('a', 1), step('b', 1));
    TRACES("a", step('a', 5) ?: step('b', 1));
    TRACES("", sizeof step('a', 1), _Generic(step('a', 1), int: 0, default: step('b', 1)));
    TRACES("a", 0 * step('a', 1));
    int values[2] = {0};
    TRACES("a", values[step('a', 1)] += 3);
    TRACES("a", values[step('a', 1)]++);
    CHECK(values[1] == 4);
}
