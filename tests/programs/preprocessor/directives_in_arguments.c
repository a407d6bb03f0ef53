// As in gcc, conditionals may stand among a macro's arguments, and a call may span lines.
#include "support/expands.h"

#define sum(a, b) ((a) + (b))

int main(void) {
    int total = sum
        /* the parenthesis may come later */
        (1,
#ifdef sum
         2
#else
         3
#endif
        );
    CHECK(total == 3);
}
