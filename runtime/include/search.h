/* Search trees, hash tables, linear search and queues (POSIX). */
#ifndef _SEARCH_H
#define _SEARCH_H

#include <bits/size_t.h>

typedef enum { preorder, postorder, endorder, leaf } VISIT;
typedef enum { FIND, ENTER } ACTION;
typedef struct entry {
    char *key;
    void *data;
} ENTRY;

void *tsearch(const void *, void **, int (*)(const void *, const void *));
void *tfind(const void *, void *const *, int (*)(const void *, const void *));
void *tdelete(const void *, void **, int (*)(const void *, const void *));
void twalk(const void *, void (*)(const void *, VISIT, int));

int hcreate(size_t);
ENTRY *hsearch(ENTRY, ACTION);
void hdestroy(void);

void *lfind(const void *, const void *, size_t *, size_t, int (*)(const void *, const void *));
void *lsearch(const void *, void *, size_t *, size_t, int (*)(const void *, const void *));
void insque(void *, void *);
void remque(void *);

#ifdef __WITH_GNU
struct hsearch_data {
    ENTRY *__entries;
    unsigned __size, __used;
};

struct qelem {
    struct qelem *q_forw, *q_back;
    char q_data[1];
};

void tdestroy(void *, void (*)(void *));
int hcreate_r(size_t, struct hsearch_data *);
int hsearch_r(ENTRY, ACTION, ENTRY **, struct hsearch_data *);
void hdestroy_r(struct hsearch_data *);
#endif

#endif
