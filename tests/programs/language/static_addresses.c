// C17 6.6: address constants and the other constants that initialise static objects.
#include "support/check.h"

struct node { struct node *next; int values[3]; };
static int seven(void) { return 7; }

int array[5];
struct node ring = {&ring, {1, 2, 3}};
int *inside[] = {array + 2, &array[4] - 1, &ring.values[1], (int *)((char *)array + 4), 1 ? array : 0};
int (*functions[])(void) = {seven, &seven, *seven};
long as_integer = (long)&array[1], distance = &array[4] - &array[1], offset = (long)&((struct node *)0)->values[1];
struct node *list = &(struct node){&(struct node){0, {5}}, {4}};
struct { int count; short items[]; } flexible = {3, {10, 20, 30}};
int unevaluated = 0 && 1 / 0, truth = !array, differ = (void *)array != &ring, letter = "abc"[1];

int main(void) {
    const int three = 3;
    static int local = three, *to_local = &local;
    CHECK(ring.next == &ring && *inside[2] == 2 && *to_local == 3);
    CHECK(inside[0] - array == 2 && inside[1] - array == 3 && inside[3] - array == 1 && inside[4] == array);
    CHECK(functions[0]() + functions[1]() + functions[2]() == 21);
    CHECK(as_integer == (long)(array + 1) && distance == 3 && offset == 12);
    CHECK(list->values[0] == 4 && list->next->values[0] == 5 && !list->next->next);
    CHECK(flexible.items[2] == 30 && !unevaluated && !truth && differ && letter == 'b');
}
