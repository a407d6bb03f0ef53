// Paths, links and directories, in a folder of the test's own.
#include "support/check.h"

#include <dirent.h>
#include <fcntl.h>
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

int main(void)
{
    static const char *const paths[][3] = {
        {"/usr/lib", "/usr", "lib"}, {"/usr/", "/", "usr"}, {"usr", ".", "usr"}, {"/", "/", "/"},
        {"", ".", "."},              {"a//b//", "a", "b"},  {"///", "/", "/"},   {"a/", ".", "a"},
    };
    for (int index = 0; index < COUNT(paths); index++) {
        CHECK_TEXT(dirname(strdup(paths[index][0])), paths[index][1]);
        CHECK_TEXT(basename(strdup(paths[index][0])), paths[index][2]);
    }

    char folder[] = "/tmp/lathe-test-XXXXXX", expected[4096];
    CHECK(mkdtemp(folder) && chdir(folder) == 0 && mkdir("inner", 0700) == 0);
    int file = open("inner/file", O_RDWR | O_CREAT | O_EXCL, 0600);
    struct stat status;
    CHECK(pwrite(file, "abc", 3, 7) == 3 && close(file) == 0 && stat("inner/file", &status) == 0);
    CHECK(status.st_size == 10 && status.st_mode == (S_IFREG | 0600));
    CHECK(symlink("inner/../inner", "link") == 0 && symlink("loop", "loop") == 0);
    strcat(getcwd(expected, sizeof expected), "/inner/file");
    CHECK_TEXT(realpath(".//link/../link/./file", NULL), expected);
    CHECK_TEXT(realpath("/..", NULL), "/");
    CHECK_ERROR(!realpath("loop", NULL), ELOOP);
    CHECK_ERROR(!realpath("link/file/", NULL), ENOTDIR);
    CHECK_ERROR(!getcwd(expected, 2), ERANGE);

    DIR *directory = opendir(".");
    size_t letters = 0;
    for (struct dirent *entry; (entry = readdir(directory));)
        letters += strlen(entry->d_name);
    CHECK(letters == strlen("." ".." "inner" "link" "loop") && closedir(directory) == 0);
    struct dirent **sorted;
    CHECK(scandir(".", &sorted, NULL, alphasort) == 5);
    CHECK_TEXT(sorted[2]->d_name, "inner");
    CHECK_TEXT(sorted[4]->d_name, "loop");
    CHECK_ERROR(rmdir("inner") < 0, ENOTEMPTY);
    CHECK(!remove("inner/file") && !remove("inner") && !unlink("link") && !unlink("loop") && !rmdir(folder));
}
