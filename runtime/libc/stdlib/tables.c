/* The hash tables, linear search and queues of <search.h>. */
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

/* Callers keep pointers to entries, so a table cannot grow. It has spare room, which keeps probing short. */
int hcreate_r(size_t count, struct hsearch_data *table)
{
    if (table->__entries)
        return 0;
    if (count > 1 << 30) {
        errno = ENOMEM;
        return 0;
    }
    size_t size = 8;
    while (size < 2 * count)
        size *= 2;
    *table = (struct hsearch_data){calloc(size, sizeof(ENTRY)), size};
    return table->__entries != NULL;
}

int hsearch_r(ENTRY item, ACTION action, ENTRY **found, struct hsearch_data *table)
{
    unsigned long hash = 0;
    for (const char *at = item.key; *at; at++)
        hash = (hash + *at) * 0x9e3779b97f4a7c15;
    ENTRY *entry;
    for (hash >>= 32; (entry = &table->__entries[hash & (table->__size - 1)])->key; hash++)
        if (strcmp(entry->key, item.key) == 0)
            break;
    if (!entry->key && action == ENTER && table->__used + 1 < table->__size) {
        *entry = item;
        table->__used++;
    }
    if (!(*found = entry->key ? entry : NULL))
        errno = action == ENTER ? ENOMEM : ESRCH;
    return *found != NULL;
}

void hdestroy_r(struct hsearch_data *table)
{
    free(table->__entries);
    *table = (struct hsearch_data){0};
}

static struct hsearch_data shared_table;

int hcreate(size_t count) { return hcreate_r(count, &shared_table); }
void hdestroy(void) { hdestroy_r(&shared_table); }

ENTRY *hsearch(ENTRY item, ACTION action)
{
    ENTRY *found;
    hsearch_r(item, action, &found, &shared_table);
    return found;
}

void *lfind(const void *key, const void *items, size_t *count, size_t size, int compare(const void *, const void *))
{
    for (size_t index = 0; index < *count; index++)
        if (compare(key, (const char *)items + index * size) == 0)
            return (char *)items + index * size;
    return NULL;
}

void *lsearch(const void *key, void *items, size_t *count, size_t size, int compare(const void *, const void *))
{
    void *found = lfind(key, items, count, size, compare);
    return found ? found : memcpy((char *)items + (*count)++ * size, key, size);
}

void insque(void *element, void *predecessor)
{
    struct qelem *added = element, *before = predecessor;
    added->q_forw = before ? before->q_forw : NULL;
    added->q_back = before;
    if (before)
        before->q_forw = added;
    if (added->q_forw)
        added->q_forw->q_back = added;
}

void remque(void *element)
{
    struct qelem *removed = element;
    if (removed->q_forw)
        removed->q_forw->q_back = removed->q_back;
    if (removed->q_back)
        removed->q_back->q_forw = removed->q_forw;
}
