/* Sorting and searching. qsort is a merge sort: it calls the comparison least often, and keeps equal
 * items in order, as programs written against glibc tend to expect. Without memory it is a heap sort. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

typedef int comparison(const void *, const void *, void *);

struct sort {
    size_t size;
    comparison *compare;
    void *context;
    char *spare;
};

/* Merges the run at `left` with the one from `right` to `end`. Inlined so that `size` is a constant. */
__attribute__((always_inline)) static inline void merge(const struct sort *sort, size_t size, char *left, char *right,
                                                        char *end)
{
    char *start = left, *middle = right, *to = sort->spare;
    do {
        /* The outcome cannot be predicted, so it goes into arithmetic and not into a branch. */
        size_t takes_right = -(size_t)(sort->compare(left, right, sort->context) > 0);
        memcpy(to, left + ((right - left) & takes_right), size);
        to += size;
        right += size & takes_right;
        left += size & ~takes_right;
    } while (left != middle && right != end);
    if (left != middle)
        memmove(end - (middle - left), left, middle - left);
    memcpy(start, sort->spare, to - sort->spare);
}

static void merge_sort(const struct sort *sort, char *items, size_t count)
{
    size_t half = count / 2, size = sort->size;
    char *right = items + half * size, *end = items + count * size;
    if (half > 1)
        merge_sort(sort, items, half);
    if (count - half > 1)
        merge_sort(sort, right, count - half);
    if (size == 4)
        merge(sort, 4, items, right, end);
    else if (size == 8)
        merge(sort, 8, items, right, end);
    else if (size == 16)
        merge(sort, 16, items, right, end);
    else
        merge(sort, size, items, right, end);
}

static void swap(char *a, char *b, size_t size)
{
    while (size--) {
        char byte = a[size];
        a[size] = b[size];
        b[size] = byte;
    }
}

static void sift_down(const struct sort *sort, char *items, size_t parent, size_t count)
{
    size_t size = sort->size;
    for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
        if (child + 1 < count && sort->compare(items + child * size, items + (child + 1) * size, sort->context) < 0)
            child++;
        if (sort->compare(items + parent * size, items + child * size, sort->context) >= 0)
            return;
        swap(items + parent * size, items + child * size, size);
    }
}

static void heap_sort(const struct sort *sort, char *items, size_t count)
{
    for (size_t parent = count / 2; parent--;)
        sift_down(sort, items, parent, count);
    while (--count) {
        swap(items, items + count * sort->size, sort->size);
        sift_down(sort, items, 0, count);
    }
}

void qsort_r(void *items, size_t count, size_t size, comparison *compare, void *context)
{
    if (count < 2 || size == 0)
        return;
    char small[1024];
    int saved_error = errno;
    struct sort sort = {size, compare, context, count * size <= sizeof small ? small : malloc(count * size)};
    errno = saved_error;
    if (sort.spare)
        merge_sort(&sort, items, count);
    else
        heap_sort(&sort, items, count);
    if (sort.spare != small)
        free(sort.spare);
}

/* The calling convention lets a function be given an argument that it does not take. */
void qsort(void *items, size_t count, size_t size, int compare(const void *, const void *))
{
    qsort_r(items, count, size, (comparison *)(void (*)(void))compare, NULL);
}

void *bsearch(const void *key, const void *items, size_t count, size_t size, int compare(const void *, const void *))
{
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        char *item = (char *)items + middle * size;
        int order = compare(key, item);
        if (order == 0)
            return item;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}
