// EXPANDS compares the full expansion of some tokens with a string. EXPANDS_EXACTLY minds the spaces too.
#include "../../language/support/check.h"

#define SPELLED(...) #__VA_ARGS__
#define EXPANDS(expected, ...) CHECK(same_but_for_spaces(SPELLED(__VA_ARGS__), expected))
#define EXPANDS_EXACTLY(expected, ...) CHECK(!strcmp(SPELLED(__VA_ARGS__), expected))

static inline int same_but_for_spaces(const char *left, const char *right) {
    for (;; left++, right++) {
        left += strspn(left, " ");
        right += strspn(right, " ");
        if (!*left || *left != *right) return *left == *right;
    }
}
