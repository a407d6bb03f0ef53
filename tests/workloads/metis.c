/* Partitions an irregular mesh in two ways, and orders it by nested dissection. */
#include <stdio.h>
#include "metis.h"
#include "sample_text.h"

enum { SIDE = 240, VERTICES = SIDE * SIDE, MOST_NEIGHBOURS = 8 };

static idx_t neighbours[VERTICES][MOST_NEIGHBOURS], degree[VERTICES], name[VERTICES];
static idx_t starts[VERTICES + 1], edges[VERTICES * MOST_NEIGHBOURS], result[VERTICES], inverse[VERTICES];

static void join(int one, int other) {
    neighbours[name[one]][degree[name[one]]++] = name[other];
    neighbours[name[other]][degree[name[other]]++] = name[one];
}

/* A grid with gaps and diagonals, its vertices shuffled. */
static void make_mesh(void) {
    uint32_t state = 362436069u;
    for (int v = 0; v < VERTICES; v++) {
        int other = next_random(&state) % (v + 1);
        name[v] = name[other];
        name[other] = v;
    }
    for (int v = 0; v < VERTICES; v++) {
        int has_right = v % SIDE + 1 < SIDE, has_below = v + SIDE < VERTICES;
        uint32_t choice = next_random(&state);
        if (has_right)
            join(v, v + 1);
        if (has_below && choice % 5)
            join(v, v + SIDE);
        if (has_right && has_below && choice % 3)
            join(v + choice % 2, v + SIDE + 1 - choice % 2);
    }
    for (int v = 0; v < VERTICES; v++) {
        starts[v + 1] = starts[v] + degree[v];
        for (int n = 0; n < degree[v]; n++)
            edges[starts[v] + n] = neighbours[v][n];
    }
}

int main(void) {
    idx_t count = VERTICES, constraints = 1, parts = 48, cut;
    make_mesh();
    for (int way = 0; way < 2; way++) {
        if ((way ? METIS_PartGraphKway : METIS_PartGraphRecursive)(&count, &constraints, starts, edges, NULL, NULL, NULL,
                                                                   &parts, NULL, NULL, NULL, &cut, result) != METIS_OK)
            return 1;
        printf("%s: %d edges cut, %08x\n", way ? "k-way" : "recursive", cut, checksum((void *)result, sizeof result));
    }
    if (METIS_NodeND(&count, starts, edges, NULL, NULL, result, inverse) != METIS_OK)
        return 2;
    printf("ordering: %08x\n", checksum((void *)result, sizeof result));
    return 0;
}
