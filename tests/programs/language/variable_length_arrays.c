// C17 6.7.6.2: sizes are computed once, where the declaration stands, and storage ends with the block.
#include "support/check.h"

static int corner(int rows, int columns, int grid[*][*]);
static int corner(int rows, int columns, int grid[rows][columns]) { return grid[rows - 1][columns - 1] + sizeof *grid; }

// Each way out of the block must free the array, or the stack overflows.
static void churn(int size) {
    for (int round = 0; round < 3000; round++) {
    again:;
        volatile char block[size];
        block[0] = block[size - 1] = 1;
        if (round % 3 == 0) continue;
        if (round % 3 == 1) { round++; goto again; }
    }
}

static int outlives_block(int size) {
    char *kept;
    {
        char array[size];
        kept = memset(__builtin_alloca(8), 1, 8);
    }
    memset(__builtin_alloca(256), 0, OPAQUE(256));
    return *kept;
}

int main(void) {
    int rows = 2, columns = 3;
    int grid[rows][columns++];
    typedef char line[columns];
    columns = 100;
    grid[1][2] = 5;
    CHECK(sizeof grid == 24 && sizeof(line) == 4 && corner(2, 3, grid) == 17);
    int (*row)[rows + 1] = grid;
    CHECK((*++row)[2] == 5 && row - grid == 1);
    CHECK(sizeof(int[rows++]) == 8 && rows == 3 && sizeof(int (*)[rows]) == 8);
    __typeof__(grid) same;
    _Alignas(64) char aligned[rows];
    CHECK(sizeof same == 24 && OPAQUE((long)aligned) % 64 == 0);
    struct { char (*row)[columns]; } holder = {(void *)grid};
    columns++;
    CHECK(sizeof *holder.row == 100 && outlives_block(48));
    churn(OPAQUE(100000));
    char *first = __builtin_alloca(rows), *second = __builtin_alloca(rows);
    CHECK(first != second && (long)first % 16 == 0);
}
