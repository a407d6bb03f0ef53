// A store gives allocated memory a new type (C17 6.5p6), so stores of different types keep their order.
#include <assert.h>
#include <stdlib.h>

#define OPAQUE __attribute__((noinline))

OPAQUE float read_between(void *p, float *q)
{
    *(float *)p = 1.5f;
    float seen = *q;
    *(int *)p = 2;
    return seen;
}

OPAQUE void store_again(int *p, float *q)
{
    *p = 1;
    *q = 2.5f;
    *p = 1;
}

OPAQUE void alternate(int *p, float *q, int count)
{
    for (int i = 0; i < count; i++) {
        *p = i;
        q[i & 1] = 3.5f;
    }
}

int main(void)
{
    void *volatile block = calloc(2, 4);
    assert(read_between(block, block) == 1.5f);
    store_again(block, block);
    assert(*(int *)block == 1);
    alternate(block, block, 5);
    assert(*(float *)block == 3.5f);
}
