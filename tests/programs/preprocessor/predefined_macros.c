// C17 6.10.4 and 6.10.8: the predefined macros, #line, and saving a macro with a pragma.
#include "support/expands.h"

#define here __LINE__
#define saved 1
#pragma push_macro("saved")
#undef saved
_Pragma("pop_macro(\"saved\")")

int main(void) {
    CHECK(here == 11 && !strcmp(__FILE__, "predefined_macros.c") && saved == 1);
    CHECK(__STDC__ && __STDC_HOSTED__ && __STDC_VERSION__ == 201710L && __GNUC__ >= 4 && __x86_64__ && __linux__);
    CHECK(sizeof __DATE__ == 12 && sizeof __TIME__ == 9 && __COUNTER__ == 0 && __COUNTER__ == 1);
#line 500 "other\\name.c"
    CHECK(__LINE__ == 500 && !strcmp(__FILE__, "other\\name.c"));
# 7 "marked.c"
    CHECK(__LINE__ == 7 && !strcmp(__FILE__, "marked.c"));
}
