// error: 10:27: expected ';' before 'int'
// error: 12:10: unknown type name 'point'
// error: 18:19: expected ')' before '{'
// error: 19:17: 'count' is not declared
// help: add a ';' here
// help: did you mean 'struct point'?

#include <stdio.h>

struct point { int x, y; }

int area(point corner) {
    return corner.x * corner.y;
}

int main(void) {
    int total = 0;
    if (total > 1 {
        total = count;
    }
    for (int i = 0; i < count; i++) total += count;
    printf("%d\n", total);
}
