// What the tests of the system's services share.
#include "check.h"

#include <fcntl.h>
#include <ftw.h>
#include <sys/wait.h>
#include <unistd.h>

static char scratch_folder[] = "/tmp/lathe-test-XXXXXX";

static inline void enter_scratch_folder(void)
{
    CHECK(mkdtemp(scratch_folder) && chdir(scratch_folder) == 0);
}

static inline int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    return remove(path);
}

static inline void remove_scratch_folder(void)
{
    CHECK(nftw(scratch_folder, remove_one, 8, FTW_DEPTH | FTW_PHYS) == 0 && access(scratch_folder, F_OK) < 0);
}

static inline void write_file(const char *path, const char *text, mode_t mode)
{
    int file = creat(path, mode);
    CHECK(write(file, text, strlen(text)) == (ssize_t)strlen(text) && close(file) == 0);
}

// What one read gives.
static inline const char *read_text(int file)
{
    static char text[512];
    ssize_t size = read(file, text, sizeof text - 1);
    CHECK(size >= 0);
    text[size] = 0;
    return text;
}

// The child's exit status, or the negated signal that ended it.
static inline int ending_of(pid_t child)
{
    int status;
    CHECK(waitpid(child, &status, 0) == child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}
