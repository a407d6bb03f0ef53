#!/usr/bin/env -S lathe run -O2
#include <stdio.h>

int main(int count, char **words)
{
    for (int i = 1; i < count; i++)
        printf("%d: %s\n", i, words[i]);
}
