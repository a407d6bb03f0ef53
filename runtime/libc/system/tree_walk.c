/* Walking a tree of files. A directory is read whole before its entries are visited, so no descriptor stays open. */
#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

struct identity {
    dev_t device;
    ino_t inode;
};

struct walk {
    int (*visit)(const char *, const struct stat *, int, struct FTW *);
    int (*visit_simply)(const char *, const struct stat *, int);
    int flags;
    char *path;
    dev_t device;
    /* Following links could reach a directory twice. This hash table has those that have been entered. */
    struct identity *seen;
    size_t seen_count, seen_capacity;
};

static struct identity *slot_for(const struct walk *walk, struct identity sought)
{
    for (size_t at = sought.inode * 0x9e3779b97f4a7c15 >> 32;; at++) {
        struct identity *slot = &walk->seen[at % walk->seen_capacity];
        if (!slot->inode || (slot->inode == sought.inode && slot->device == sought.device))
            return slot;
    }
}

/* Gives 1 for a directory that is new, 0 for one seen before, or -1. */
static int note_directory(struct walk *walk, const struct stat *status)
{
    if (2 * walk->seen_count >= walk->seen_capacity) {
        struct walk larger = {.seen_capacity = 4 * walk->seen_count + 16};
        if (!(larger.seen = calloc(larger.seen_capacity, sizeof *larger.seen)))
            return -1;
        for (size_t index = 0; index < walk->seen_capacity; index++)
            if (walk->seen[index].inode)
                *slot_for(&larger, walk->seen[index]) = walk->seen[index];
        free(walk->seen);
        walk->seen = larger.seen;
        walk->seen_capacity = larger.seen_capacity;
    }
    struct identity identity = {status->st_dev, status->st_ino}, *slot = slot_for(walk, identity);
    if (slot->inode)
        return 0;
    *slot = identity;
    walk->seen_count++;
    return 1;
}

static int report(struct walk *walk, const struct stat *status, int kind, struct FTW place)
{
    if (walk->visit)
        return walk->visit(walk->path, status, kind, &place);
    return walk->visit_simply(walk->path, status, kind == FTW_SLN ? FTW_NS : kind);
}

static bool is_action(const struct walk *walk, int result, int action)
{
    return walk->flags & FTW_ACTIONRETVAL && result == action;
}

/* The name by which the current file can be reached from the working directory. */
static const char *reachable_name(const struct walk *walk, struct FTW place)
{
    return walk->path + (walk->flags & FTW_CHDIR && walk->path[place.base] ? place.base : 0);
}

static int visit_file(struct walk *walk, struct FTW place);

static int visit_entry(struct walk *walk, size_t parent_length, const char *name, int level)
{
    char *longer = realloc(walk->path, parent_length + strlen(name) + 2);
    if (!longer)
        return -1;
    walk->path = longer;
    int base = parent_length + (longer[parent_length - 1] != '/');
    longer[base - 1] = '/';
    strcpy(longer + base, name);
    int result = visit_file(walk, (struct FTW){base, level});
    walk->path[parent_length] = 0;
    return is_action(walk, result, FTW_SKIP_SUBTREE) ? 0 : result;
}

static int is_child(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static int open_working_directory(void) { return checked(SYS_open, ".", O_PATH | O_CLOEXEC); }

static void go_back(int directory)
{
    if (directory >= 0) {
        kernel(SYS_fchdir, directory);
        kernel(SYS_close, directory);
    }
}

static int visit_directory(struct walk *walk, const struct stat *status, struct FTW place)
{
    struct dirent **entries;
    int count = scandir(reachable_name(walk, place), &entries, is_child, NULL), parent = -1;
    if (count < 0)
        return errno == EACCES ? report(walk, status, FTW_DNR, place) : -1;
    int result = walk->flags & FTW_DEPTH ? 0 : report(walk, status, FTW_D, place);
    if (result == 0 && walk->flags & FTW_CHDIR)
        result = (parent = open_working_directory()) < 0 ? -1 : checked(SYS_chdir, reachable_name(walk, place));
    bool was_entered = result == 0;
    for (int index = 0; index < count; index++) {
        if (result == 0)
            result = visit_entry(walk, strlen(walk->path), entries[index]->d_name, place.level + 1);
        free(entries[index]);
    }
    free(entries);
    if (was_entered && is_action(walk, result, FTW_SKIP_SIBLINGS))
        result = 0;
    if (result == 0 && walk->flags & FTW_DEPTH)
        result = report(walk, status, FTW_DP, place);
    go_back(parent);
    return result;
}

static int visit_file(struct walk *walk, struct FTW place)
{
    const char *name = reachable_name(walk, place);
    struct stat status = {0};
    if (checked(walk->flags & FTW_PHYS ? SYS_lstat : SYS_stat, name, &status) < 0) {
        if (errno != ENOENT && errno != EACCES)
            return -1;
        if (kernel(SYS_lstat, name, &status) == 0 && S_ISLNK(status.st_mode))
            return report(walk, &status, FTW_SLN, place);
        return place.level ? report(walk, &status, FTW_NS, place) : -1;
    }
    if (place.level == 0)
        walk->device = status.st_dev;
    if (walk->flags & FTW_MOUNT && status.st_dev != walk->device)
        return 0;
    if (!S_ISDIR(status.st_mode))
        return report(walk, &status, S_ISLNK(status.st_mode) ? FTW_SL : FTW_F, place);
    int is_new = walk->flags & FTW_PHYS ? 1 : note_directory(walk, &status);
    return is_new > 0 ? visit_directory(walk, &status, place) : is_new;
}

static int enter_parent(char *path, int base)
{
    char first = path[base];
    path[base] = 0;
    int result = base ? checked(SYS_chdir, path) : 0;
    path[base] = first;
    return result;
}

static int walk_tree(struct walk walk, const char *root)
{
    size_t length = strlen(root);
    while (length > 1 && root[length - 1] == '/')
        length--;
    if (!(walk.path = strndup(root, length)))
        return -1;
    const char *slash = strrchr(walk.path, '/');
    int base = slash ? slash + 1 - walk.path : 0, start = -1, result = 0;
    if (walk.flags & FTW_CHDIR)
        result = (start = open_working_directory()) < 0 ? -1 : enter_parent(walk.path, base);
    if (result == 0)
        result = visit_file(&walk, (struct FTW){base, 0});
    go_back(start);
    free(walk.path);
    free(walk.seen);
    return is_action(&walk, result, FTW_SKIP_SUBTREE) || is_action(&walk, result, FTW_SKIP_SIBLINGS) ? 0 : result;
}

int nftw(const char *root, int visit(const char *, const struct stat *, int, struct FTW *), int descriptors, int flags)
{
    return walk_tree((struct walk){.visit = visit, .flags = flags}, root);
}

int ftw(const char *root, int visit(const char *, const struct stat *, int), int descriptors)
{
    return walk_tree((struct walk){.visit_simply = visit}, root);
}
