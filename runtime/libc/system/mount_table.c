/* Tables of file systems, such as /etc/fstab and /proc/mounts. */
#include <mntent.h>
#include <stdlib.h>
#include <string.h>

#include "database.h"
#include "system.h"

/* A field is kept one word by writing these characters in octal. */
#define ESCAPED " \t\n\\"

static char *next_field(char **line)
{
    char *field = __next_word(line, BLANKS), *to = field;
    for (const char *from = field; *from; to++) {
        if (*from == '\\' && strspn(from + 1, "01234567") >= 3) {
            *to = (from[1] - '0') << 6 | (from[2] - '0') << 3 | (from[3] - '0');
            from += 4;
        } else {
            *to = *from;
            from += from[0] == '\\' && from[1] == '\\' ? 2 : 1;
        }
    }
    *to = 0;
    return field;
}

static bool parse_mount(char *line, const struct key *key, void *record, struct space *space)
{
    struct mntent *entry = record;
    entry->mnt_fsname = __keep_text(space, next_field(&line));
    entry->mnt_dir = __keep_text(space, next_field(&line));
    entry->mnt_type = __keep_text(space, next_field(&line));
    entry->mnt_opts = __keep_text(space, next_field(&line));
    entry->mnt_freq = atoi(next_field(&line));
    entry->mnt_passno = atoi(next_field(&line));
    return true;
}

static const struct database mounts = {MOUNTED, "\n", parse_mount};

FILE *setmntent(const char *path, const char *mode) { return fopen(path, mode); }
struct mntent *getmntent(FILE *table) { RETURN_SHARED(struct mntent, mounts, table, .takes_any = true); }

struct mntent *getmntent_r(FILE *table, struct mntent *entry, char *bytes, int size)
{
    return __find_record(&mounts, table, ANY_RECORD, entry, SPACE(bytes, size)) ? NULL : entry;
}

int endmntent(FILE *table)
{
    if (table)
        fclose(table);
    return 1;
}

int addmntent(FILE *table, const struct mntent *entry)
{
    const char *fields[] = {entry->mnt_fsname, entry->mnt_dir, entry->mnt_type, entry->mnt_opts};
    if (fseek(table, 0, SEEK_END) < 0)
        return 1;
    for (size_t index = 0; index < COUNT(fields); index++) {
        for (const char *at = fields[index]; *at; at++)
            fprintf(table, strchr(ESCAPED, *at) ? "\\%03o" : "%c", *at);
        putc(' ', table);
    }
    return fprintf(table, "%d %d\n", entry->mnt_freq, entry->mnt_passno) < 0 || fflush(table) != 0;
}

char *hasmntopt(const struct mntent *entry, const char *name)
{
    size_t length = strlen(name);
    for (char *at = entry->mnt_opts; *(at += strspn(at, ",")); at += strcspn(at, ","))
        if (strncmp(at, name, length) == 0 && strchr(",=", at[length]))
            return at;
    return NULL;
}
