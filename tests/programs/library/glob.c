// glob agrees with glibc on random patterns and flags over a small tree.
#include "support/check.h"

#include <dirent.h>
#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

static int opened;
static void *open_counted(const char *path) { return opened++, opendir(path); }
static struct dirent *read_entry(void *directory) { return readdir(directory); }
static void close_directory(void *directory) { closedir(directory); }
static int note_error(const char *path, int error) { return printf("%s: %s\n", path, strerror(error)); }

int main(void)
{
    static const char *const paths[] = {"a/", "a/b/", "a/b/c", "a/.h", "a/c", "ab", "b/", "b/a", ".d/", ".d/a", "c*"};
    char root[] = "/tmp/latheXXXXXX";
    CHECK(mkdtemp(root) && chdir(root) == 0);
    for (int index = 0; index < COUNT(paths); index++)
        CHECK(strchr(paths[index], 0)[-1] == '/' ? mkdir(paths[index], 0700) == 0
                                                 : fclose(fopen(paths[index], "w")) == 0);
    CHECK(symlink("a", "link") == 0 && symlink("none", "broken") == 0);

    glob_t found;
    for (int round = 0; round < 3000; round++) {
        char pattern[100], listing[4000] = "";
        random_text(pattern, 2, "a/ */ ?/ [ab]/ .d/ {a,b}/ link/ none/", ' ');
        static const char *const endings[] = {"*", "a*", "?", "c", "c\\*", ".*", "b", "{c,{a,b}*}", "broken", "[!a]"};
        int flags = random_bits() & (GLOB_MARK | GLOB_NOCHECK | GLOB_NOESCAPE | GLOB_BRACE);
        int error = glob(strcat(pattern, endings[round % COUNT(endings)]), flags, NULL, &found);
        for (size_t index = 0; !error && index < found.gl_pathc; index++)
            strcat(strcat(listing, " "), found.gl_pathv[index]);
        RECORD("%s %x: %d%s", pattern, flags, error, listing);
        if (!error)
            globfree(&found);
    }
    report("patterns");

    found.gl_offs = 2;
    CHECK(glob("*/", GLOB_DOOFFS, NULL, &found) == 0 && glob("a?", GLOB_DOOFFS | GLOB_APPEND, NULL, &found) == 0);
    CHECK(found.gl_pathc == 4 && !found.gl_pathv[1] && !found.gl_pathv[6] && strcmp(found.gl_pathv[4], "link/") == 0);
    globfree(&found);
    CHECK(glob("*", GLOB_ONLYDIR | GLOB_PERIOD, NULL, &found) == 0 && found.gl_pathc == 6);
    CHECK(glob("none/*", 0, note_error, &found) == GLOB_ABORTED);
    setenv("HOME", root, 1);
    CHECK(glob("~/a?", GLOB_TILDE, NULL, &found) == 0 && strncmp(found.gl_pathv[0], root, strlen(root)) == 0);
    CHECK(glob("~no-such-user/a", GLOB_TILDE_CHECK, NULL, &found) == GLOB_NOMATCH);
    found = (glob_t){.gl_opendir = open_counted, .gl_readdir = read_entry, .gl_closedir = close_directory,
                     .gl_stat = stat, .gl_lstat = lstat};
    CHECK(glob("a/*", GLOB_ALTDIRFUNC, NULL, &found) == 0 && found.gl_pathc == 2 && opened == 1);

    for (int index = COUNT(paths); index--;)
        CHECK(remove(paths[index]) == 0);
    CHECK(remove("link") == 0 && remove("broken") == 0 && remove(root) == 0);
}
