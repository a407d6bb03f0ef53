// qsort is stable for every item size; bsearch finds what it sorted; seeded numbers are glibc's.
// interpreter: slow
#include "support/check.h"

static int by_first_byte(const void *a, const void *b)
{
    return *(const unsigned char *)a - *(const unsigned char *)b;
}

static void check_sort(int count, int size)
{
    unsigned char *items = calloc(count + 1, size), *original = calloc(count + 1, size), *next = items;
    for (int index = 0; index < count * size; index++)
        items[index] = original[index] = random_below(50);
    qsort(items, count, size, by_first_byte);
    for (unsigned char key = 0; key <= 50; key++) {
        unsigned char *first = next, *found = bsearch(&key, items, count, size, by_first_byte);
        for (int index = 0; index < count; index++) {
            if (original[index * size] == key) {
                CHECK(memcmp(next, original + index * size, size) == 0);
                next += size;
            }
        }
        CHECK(first == next ? !found : found >= first && found < next);
    }
    free(items);
    free(original);
}

int main(void)
{
    for (int size = 1; size < 20; size++)
        for (int count = 0; count < 2000; count += 1 + count / 2)
            check_sort(count, size);

    printf("%d\n", rand());
    for (unsigned seed = 0; seed < 4; seed++) {
        unsigned state = seed * 1400000000;
        srand(state);
        srand48(state);
        for (int round = 0; round < 100; round++)
            RECORD("%d %d %a", rand(), rand_r(&state), drand48());
        RECORD("%ld", lrand48());
        RECORD("%ld", mrand48());
    }
    report("random numbers");
}
