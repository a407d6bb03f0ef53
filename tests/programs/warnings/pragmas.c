// flags: -Wall -Wextra
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused"
#include "support/noisy.h"
#pragma GCC diagnostic pop
#include "support/system.h"
#pragma GCC diagnostic sideways // warning: expected 'push', 'pop' [-Wpragmas]

#define QUIETLY(code) \
    _Pragma("GCC diagnostic push") _Pragma("GCC diagnostic ignored \"-Wunused-variable\"") code _Pragma("GCC diagnostic pop")

int main(void) {
    int before; // warning: unused variable 'before'
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wunused-variable"
    int within;
#pragma GCC diagnostic warning "-Wshadow"
    { int within; } // warning: 'within' hides an outer declaration
#pragma clang diagnostic pop
    QUIETLY(int in_macro;)
    { int before; } // warning: unused variable 'before'
}
