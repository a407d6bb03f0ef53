// CHECK stops the program with status 1 at the first condition that is false.
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(...) ((__VA_ARGS__) ? (void)0 : (printf("line %d: %s\n", __LINE__, #__VA_ARGS__), exit(1)))
#define CHECK_TYPE(expression, ...) _Static_assert(_Generic(expression, __VA_ARGS__: 1, default: 0), #expression)

// The same value, hidden from constant folding.
#define OPAQUE(value) ({ volatile __typeof__(value) opaque = (value); opaque; })

#endif
