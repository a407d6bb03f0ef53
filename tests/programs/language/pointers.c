// C17 6.5.2.1, 6.5.3.2 and 6.5.6: pointers, arrays and the arithmetic between them.
#include "support/check.h"

struct odd { char bytes[12]; };

static int add(int a, int b) { return a + b; }
static int subtract(int a, int b) { return a - b; }
static int (*choose(int which))(int, int) { return which ? subtract : &add; }
static int last(int rows[static const 2][3]) { return rows[1][2]; }

int main(void) {
    int grid[2][3] = {{1, 2, 3}, {4, 5, 6}}, (*row)[3] = grid, *cell = *grid;
    CHECK(sizeof *row == 12 && row[1][0] == 4 && *(*(row + 1) + 2) == 6 && last(grid) == 6);
    CHECK(*cell++ == 1 && *++cell == 3 && cell[-1] == 2 && (cell -= 2u) == grid[0] && *(2 + cell) == 3);
    CHECK((char *)(&grid + 1) - (char *)grid == 24 && &*cell == cell && cell < cell + 1);
    struct odd odds[5];
    CHECK(odds + OPAQUE(1) - &odds[OPAQUE(4)] == -3);
    CHECK(choose(0)(5, 3) == 8 && (***choose(1))(5, 3) == 2);
    void *untyped = cell;
    CHECK(untyped + 4 == cell + 1 && (int *)(long)untyped == cell);
    CHECK_TYPE(1 ? cell : (void *)0, int *);
    CHECK_TYPE(1 ? (const int *)cell : untyped, const void *);
    CHECK_TYPE((0, grid), int (*)[3]);
}
