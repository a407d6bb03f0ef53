// signal: 6
#include <stdlib.h>

int main(void)
{
    void *volatile block = malloc(24), *volatile other = malloc(24);
    free(block);
    free(other);
    free(block);
}
