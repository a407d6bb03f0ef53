#include <stdlib.h>

static int first(const int *numbers)
{
    return *numbers;
}

int main(void)
{
    int *numbers = calloc(4, sizeof(int));
    int *longer = realloc(numbers, 8 * sizeof(int));
    return first(numbers) + longer[0];
}
