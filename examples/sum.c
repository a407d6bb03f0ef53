#include <stdio.h>

#define SQUARE(x) ((x) * (x))

int sum_of_squares(const short *values, int count)
{
    int sum = 0;
    for (int i = 0; i < count; i++)
        sum += SQUARE(values[i]);
    return sum;
}

int main(void)
{
    short values[] = {1, 2, 3, 4};
    printf("%d\n", sum_of_squares(values, 4));
    return 0;
}
