/* The search trees of <search.h>. They are AVL trees: the heights of a node's children differ by one at most. */
#include <search.h>
#include <stdbool.h>
#include <stdlib.h>

typedef int comparison(const void *, const void *);

struct node {
    const void *key; /* POSIX requires this first. */
    struct node *children[2];
    int height;
};

static int height_of(const struct node *node) { return node ? node->height : 0; }

/* How much taller the child on one side is than the other. */
static int lean(const struct node *node, bool side)
{
    return height_of(node->children[side]) - height_of(node->children[!side]);
}

static void measure(struct node *node)
{
    node->height = 1 + height_of(node->children[lean(node, 1) > 0]);
}

/* Puts the child on one side in its parent's place. */
static void rotate(struct node **link, bool side)
{
    struct node *parent = *link, *child = parent->children[side];
    parent->children[side] = child->children[!side];
    child->children[!side] = parent;
    measure(parent);
    measure(child);
    *link = child;
}

static void balance(struct node **link)
{
    struct node *node = *link;
    bool side = lean(node, 1) > 0;
    measure(node);
    if (lean(node, side) < 2)
        return;
    if (lean(node->children[side], side) < 0)
        rotate(&node->children[side], !side);
    rotate(link, side);
}

static struct node *insert(struct node **link, const void *key, comparison *compare)
{
    if (!*link) {
        if ((*link = malloc(sizeof **link)))
            **link = (struct node){key, .height = 1};
        return *link;
    }
    int order = compare(key, (*link)->key);
    struct node *found = order ? insert(&(*link)->children[order > 0], key, compare) : *link;
    balance(link);
    return found;
}

static struct node *detach_least(struct node **link)
{
    struct node *node = *link;
    if (!node->children[0]) {
        *link = node->children[1];
        return node;
    }
    node = detach_least(&node->children[0]);
    balance(link);
    return node;
}

/* Gives the parent of the node that held the key, or null if none did. */
static void *erase(struct node **link, void *parent, const void *key, comparison *compare)
{
    struct node *node = *link;
    if (!node)
        return NULL;
    int order = compare(key, node->key);
    if (order) {
        parent = erase(&node->children[order > 0], node, key, compare);
    } else {
        struct node *successor = node->children[1] ? detach_least(&node->children[1]) : NULL;
        if (successor)
            *successor = (struct node){successor->key, {node->children[0], node->children[1]}};
        *link = successor ? successor : node->children[0];
        free(node);
    }
    if (*link)
        balance(link);
    return parent;
}

static void walk(const struct node *node, void visit(const void *, VISIT, int), int depth)
{
    if (!node)
        return;
    if (node->height == 1) {
        visit(node, leaf, depth);
        return;
    }
    visit(node, preorder, depth);
    walk(node->children[0], visit, depth + 1);
    visit(node, postorder, depth);
    walk(node->children[1], visit, depth + 1);
    visit(node, endorder, depth);
}

void *tsearch(const void *key, void **root, comparison *compare)
{
    return root ? insert((struct node **)root, key, compare) : NULL;
}

void *tdelete(const void *key, void **root, comparison *compare)
{
    return root ? erase((struct node **)root, root, key, compare) : NULL;
}

void *tfind(const void *key, void *const *root, comparison *compare)
{
    struct node *node = root ? *root : NULL;
    for (int order; node && (order = compare(key, node->key));)
        node = node->children[order > 0];
    return node;
}

void twalk(const void *root, void visit(const void *, VISIT, int)) { walk(root, visit, 0); }

void tdestroy(void *root, void free_key(void *))
{
    struct node *node = root;
    if (!node)
        return;
    tdestroy(node->children[0], free_key);
    tdestroy(node->children[1], free_key);
    free_key((void *)node->key);
    free(node);
}
