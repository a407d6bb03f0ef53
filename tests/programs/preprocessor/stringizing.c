// C17 6.10.3.2: the operator #.
#include "support/expands.h"

#define quote(x) #x
#define value 42
#define bracket(x) [x] [ x ]

int main(void) {
    CHECK(!strcmp(quote(value), "value") && !strcmp(quote(), ""));
    CHECK(!strcmp(quote(  a   +b /* comment */c
                          d  ), "a +b c d"));
    CHECK(!strcmp(quote("a\n" '"' L'\\'), "\"a\\n\" '\"' L'\\\\'"));
    CHECK(!strcmp(quote(\n), "\n") && !strcmp(quote(<: 1.2.3 @), "<: 1.2.3 @"));
    EXPANDS_EXACTLY("-42 [42] [ 42 ]", -value bracket( value ));
}
