/* <fts.h>: a walk of trees that gives one entry at a time.
 *
 * The entries that exist are the current one, its ancestors, and the later siblings of each. The walk never changes
 * the working directory, so an entry is reached by its whole path. */
#include <dirent.h>
#include <fts.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "kernel.h"

struct __tree_walk {
    int options;
    int (*compare)(const FTSENT **, const FTSENT **);
    /* The parent of the roots. It is current before the first of them and after the last. */
    FTSENT *top;
    FTSENT *current;
    /* Those of the current entry, if they have been listed. */
    FTSENT *children;
    dev_t root_device;
};

/* One block holds the entry, its name, its path and its status. */
static FTSENT *new_entry(FTSENT *parent, const char *name)
{
    size_t name_length = strlen(name), prefix = parent ? parent->fts_pathlen : 0;
    bool needs_slash = prefix && parent->fts_path[prefix - 1] != '/';
    size_t path_length = prefix + needs_slash + name_length;
    if (path_length > USHRT_MAX) {
        errno = ENAMETOOLONG;
        return NULL;
    }
    size_t status_offset = round_up(sizeof(FTSENT) + name_length + path_length + 1, _Alignof(struct stat));
    FTSENT *entry = calloc(1, status_offset + sizeof(struct stat));
    if (!entry)
        return NULL;
    char *path = stpcpy((char *)entry + offsetof(FTSENT, fts_name), name) + 1;
    strcpy(stpcpy(stpcpy(path, prefix ? parent->fts_path : ""), needs_slash ? "/" : ""), name);
    entry->fts_parent = parent;
    entry->fts_accpath = entry->fts_path = path;
    entry->fts_pathlen = path_length;
    entry->fts_namelen = name_length;
    entry->fts_level = parent ? parent->fts_level + 1 : FTS_ROOTPARENTLEVEL;
    entry->fts_instr = FTS_NOINSTR;
    entry->fts_statp = (struct stat *)((char *)entry + status_offset);
    return entry;
}

static void free_list(FTSENT *entry)
{
    for (FTSENT *next; entry; entry = next) {
        next = entry->fts_link;
        free(entry);
    }
}

static void drop_children(FTS *walk)
{
    free_list(walk->children);
    walk->children = NULL;
}

static bool is_dot(const char *name) { return strcmp(name, ".") == 0 || strcmp(name, "..") == 0; }

/* Fills the entry's status, and gives its kind. */
static int examine(const FTS *walk, FTSENT *entry, bool follows)
{
    struct stat *status = entry->fts_statp;
    follows |= walk->options & FTS_LOGICAL;
    if ((follows ? stat : lstat)(entry->fts_path, status) != 0) {
        int error = errno;
        if (follows && lstat(entry->fts_path, status) == 0)
            return FTS_SLNONE;
        entry->fts_errno = error;
        return FTS_NS;
    }
    entry->fts_dev = status->st_dev;
    entry->fts_ino = status->st_ino;
    entry->fts_nlink = status->st_nlink;
    if (!S_ISDIR(status->st_mode))
        return S_ISLNK(status->st_mode) ? FTS_SL : S_ISREG(status->st_mode) ? FTS_F : FTS_DEFAULT;
    if (entry->fts_level > FTS_ROOTLEVEL && is_dot(entry->fts_name))
        return FTS_DOT;
    for (FTSENT *ancestor = entry->fts_parent; ancestor != walk->top; ancestor = ancestor->fts_parent)
        if (ancestor->fts_dev == entry->fts_dev && ancestor->fts_ino == entry->fts_ino) {
            entry->fts_cycle = ancestor;
            return FTS_DC;
        }
    return FTS_D;
}

/* A merge sort, which takes the first `count` entries from `*list`. */
static FTSENT *sorted(const FTS *walk, FTSENT **list, size_t count)
{
    FTSENT *first = *list, **end = &first;
    if (count == 1) {
        *list = first->fts_link;
        first->fts_link = NULL;
        return first;
    }
    FTSENT *left = sorted(walk, list, count / 2), *right = sorted(walk, list, count - count / 2);
    while (left && right) {
        FTSENT **least = walk->compare((const FTSENT **)&left, (const FTSENT **)&right) <= 0 ? &left : &right;
        *end = *least;
        end = &(*least)->fts_link;
        *least = *end;
    }
    *end = left ? left : right;
    return first;
}

static void sort_children(FTS *walk)
{
    size_t count = 0;
    for (FTSENT *entry = walk->children; entry; entry = entry->fts_link)
        count++;
    if (walk->compare && count)
        walk->children = sorted(walk, &walk->children, count);
}

/* Lists the current directory. Gives 0 or an error number. */
static int list_children(FTS *walk)
{
    DIR *directory = opendir(walk->current->fts_path);
    if (!directory)
        return errno;
    bool trusts_types = walk->options & FTS_NOSTAT && walk->options & FTS_PHYSICAL;
    FTSENT **end = &walk->children;
    for (struct dirent *item; errno = 0, item = readdir(directory);) {
        if (is_dot(item->d_name) && !(walk->options & FTS_SEEDOT))
            continue;
        FTSENT *entry = *end = new_entry(walk->current, item->d_name);
        if (!entry)
            break;
        bool may_be_directory = item->d_type == DT_DIR || item->d_type == DT_UNKNOWN;
        entry->fts_info = trusts_types && !may_be_directory ? FTS_NSOK : examine(walk, entry, false);
        end = &entry->fts_link;
    }
    int error = errno;
    closedir(directory);
    if (error)
        drop_children(walk);
    sort_children(walk);
    return error;
}

FTS *fts_open(char *const *paths, int options, int compare(const FTSENT **, const FTSENT **))
{
    if (options & ~FTS_OPTIONMASK) {
        errno = EINVAL;
        return NULL;
    }
    FTS *walk = malloc(sizeof *walk);
    FTSENT *top = walk ? new_entry(NULL, "") : NULL;
    if (!top) {
        free(walk);
        return NULL;
    }
    *walk = (FTS){options, compare, top, top};
    for (FTSENT **end = &walk->children; *paths; paths++, end = &(*end)->fts_link) {
        if (!**paths || !(*end = new_entry(top, *paths))) {
            int error = **paths ? errno : ENOENT;
            fts_close(walk);
            errno = error;
            return NULL;
        }
        (*end)->fts_info = examine(walk, *end, options & FTS_COMFOLLOW);
    }
    sort_children(walk);
    return walk;
}

/* A root is sorted by its whole path, but visited under the last part of it. */
static void start_root(FTS *walk, FTSENT *root)
{
    const char *slash = strrchr(root->fts_path, '/');
    if (slash && root->fts_pathlen > 1)
        root->fts_namelen = stpcpy(root->fts_name, slash + 1) - root->fts_name;
    walk->root_device = root->fts_dev;
}

static int take_instruction(FTSENT *entry)
{
    int instruction = entry->fts_instr;
    entry->fts_instr = FTS_NOINSTR;
    return instruction;
}

/* Moves to the first of `siblings` that is not to be skipped, or else back to their parent. */
static FTSENT *advance(FTS *walk, FTSENT *parent, FTSENT *siblings)
{
    for (FTSENT *next; siblings; siblings = next) {
        int instruction = take_instruction(siblings);
        if (instruction == FTS_FOLLOW)
            siblings->fts_info = examine(walk, siblings, true);
        if (instruction != FTS_SKIP) {
            if (parent == walk->top)
                start_root(walk, siblings);
            return walk->current = siblings;
        }
        next = siblings->fts_link;
        free(siblings);
    }
    walk->current = parent;
    parent->fts_info = FTS_DP;
    errno = 0;
    return parent == walk->top ? NULL : parent;
}

FTSENT *fts_read(FTS *walk)
{
    FTSENT *entry = walk->current;
    if (entry != walk->top) {
        int instruction = take_instruction(entry), kind = entry->fts_info;
        if (instruction == FTS_AGAIN || (instruction == FTS_FOLLOW && (kind == FTS_SL || kind == FTS_SLNONE))) {
            drop_children(walk);
            entry->fts_info = examine(walk, entry, instruction == FTS_FOLLOW);
            return entry;
        }
        if (kind != FTS_D) {
            FTSENT *parent = entry->fts_parent, *next = entry->fts_link;
            free(entry);
            return advance(walk, parent, next);
        }
        if (instruction == FTS_SKIP || (walk->options & FTS_XDEV && entry->fts_dev != walk->root_device)) {
            drop_children(walk);
        } else if (!walk->children && (entry->fts_errno = list_children(walk))) {
            entry->fts_info = FTS_DNR;
            return entry;
        }
    }
    FTSENT *children = walk->children;
    walk->children = NULL;
    return advance(walk, entry, children);
}

FTSENT *fts_children(FTS *walk, int options)
{
    if (options & ~FTS_NAMEONLY) {
        errno = EINVAL;
        return NULL;
    }
    int error = 0;
    if (walk->current->fts_info == FTS_D) {
        drop_children(walk);
        error = list_children(walk);
    }
    errno = error;
    return walk->children;
}

int fts_set(FTS *walk, FTSENT *entry, int instruction)
{
    if (instruction < 0 || instruction > FTS_SKIP)
        return fail(EINVAL);
    entry->fts_instr = instruction;
    return 0;
}

int fts_close(FTS *walk)
{
    drop_children(walk);
    for (FTSENT *entry = walk->current, *parent; entry; entry = parent) {
        parent = entry->fts_parent;
        free_list(entry);
    }
    free(walk);
    return 0;
}
