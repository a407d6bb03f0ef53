// fts: the order and kinds of entries under each option and instruction.
#include <assert.h>
#include <errno.h>
#include <fts.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int by_name(const FTSENT **a, const FTSENT **b) { return strcmp((*a)->fts_name, (*b)->fts_name); }

/* Gives `instruction` once, at the entry named `target`. */
static void walk(int options, const char *target, int instruction)
{
    FTS *stream = fts_open((char *[]){"top/", "missing", "top/link", NULL}, options | FTS_NOCHDIR, by_name);
    printf("options %#x, instruction %d:", options, instruction);
    for (FTSENT *root = fts_children(stream, 0); root; root = root->fts_link)
        printf(" %s", root->fts_name);
    for (FTSENT *entry; (entry = fts_read(stream));) {
        printf("\n  %d %d %s [%s] %d", entry->fts_level, entry->fts_info, entry->fts_path, entry->fts_name, entry->fts_errno);
        assert(entry->fts_namelen == strlen(entry->fts_name));
        if (entry->fts_info == FTS_DC)
            printf(" repeats level %d", entry->fts_cycle->fts_level);
        if (entry->fts_info == FTS_F)
            assert(entry->fts_statp->st_size == 2 && access(entry->fts_accpath, R_OK) == 0);
        for (FTSENT *child = options & FTS_SEEDOT ? fts_children(stream, 0) : NULL; child; child = child->fts_link)
            printf(" +%s", child->fts_name);
        if (target && strcmp(entry->fts_name, target) == 0) {
            fts_set(stream, entry, instruction);
            target = NULL;
        }
    }
    printf("\n");
    assert(errno == 0 && fts_close(stream) == 0);
}

int main(void)
{
    char folder[] = "/tmp/fts-XXXXXX";
    assert(mkdtemp(folder) && chdir(folder) == 0);
    assert(system("mkdir -p top/inner top/empty && cd top && echo a >inner/file && mkfifo pipe"
                  "&& ln -s inner link && ln -s nowhere broken && ln -s .. inner/up") == 0);
    walk(FTS_PHYSICAL, NULL, 0);
    walk(FTS_LOGICAL, NULL, 0);
    walk(FTS_PHYSICAL | FTS_COMFOLLOW | FTS_SEEDOT | FTS_XDEV, NULL, 0);
    walk(FTS_PHYSICAL | FTS_NOSTAT, "inner", FTS_SKIP);
    walk(FTS_PHYSICAL, "link", FTS_FOLLOW);
    walk(FTS_PHYSICAL, "file", FTS_AGAIN);
    assert(!fts_open((char *[]){"", NULL}, FTS_PHYSICAL, NULL) && errno == ENOENT);

    FTS *stream = fts_open((char *[]){folder, NULL}, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
    for (FTSENT *entry; (entry = fts_read(stream));)
        assert(entry->fts_info == FTS_D || remove(entry->fts_accpath) == 0);
    assert(fts_close(stream) == 0 && access(folder, F_OK) != 0);
}
