// Walking trees, moving within a directory, and what can be asked about files.
#include "support/system.h"

#include <dirent.h>
#include <sys/statvfs.h>
#include <sys/sysmacros.h>
#include <sys/time.h>

static char visits[16][64];
static int count, flags;

static int note(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    const char *name = path + place->base;
    sprintf(visits[count++], "%s:%d:%d:%s", path, kind, place->level, name);
    if (flags & FTW_CHDIR && kind != FTW_DP)
        CHECK(lstat(name, &(struct stat){0}) == 0);
    return flags & FTW_ACTIONRETVAL && strcmp(name, "sub") == 0 ? FTW_SKIP_SUBTREE : 0;
}

static int stop(const char *path, const struct stat *status, int kind) { return kind == FTW_F ? 17 : 0; }

static void show_walk(const char *root, int chosen)
{
    count = 0;
    printf("%d:", nftw(root, note, 4, flags = chosen));
    qsort(visits, count, sizeof *visits, (int (*)(const void *, const void *))strcmp);
    for (int index = 0; index < count; index++)
        printf(" %s", visits[index]);
    puts("");
}

static void check_positions(void)
{
    DIR *directory = opendir("top");
    readdir(directory);
    long position = telldir(directory);
    char *second = strdup(readdir(directory)->d_name);
    while (readdir(directory)) {}
    seekdir(directory, position);
    CHECK_TEXT(readdir(directory)->d_name, second);
}

static void check_attributes(void)
{
    struct stat status;
    struct statx extended;
    struct statvfs system;
    CHECK(lchmod("top/file", 0640) == 0 && stat("top/file", &status) == 0 && (status.st_mode & ALLPERMS) == 0640);
    CHECK(lutimes("top/broken", (struct timeval[]){{1, 2}, {3, 0}}) == 0);
    CHECK(statx(AT_FDCWD, "top/broken", AT_SYMLINK_NOFOLLOW, STATX_ALL, &extended) == 0);
    CHECK(extended.stx_mtime.tv_sec == 3 && makedev(extended.stx_dev_major, extended.stx_dev_minor) == status.st_dev);
    CHECK(statvfs(".", &system) == 0 && system.f_namemax == pathconf(".", _PC_NAME_MAX));
    dev_t device = makedev(0x12345678, 0x9abcdef0);
    printf("%lx %x %x\n", device, major(device), minor(device));

    int file = open("top/file", O_RDWR);
    CHECK(lockf(file, F_LOCK, 0) == 0 && lockf(file, F_TEST, 0) == 0);
    pid_t child = fork();
    if (child == 0)
        _exit(lockf(file, F_TEST, 0) == 0 || lockf(file, F_TLOCK, 0) == 0);
    CHECK(ending_of(child) == 0);
}

int main(void)
{
    enter_scratch_folder();
    CHECK(mkdir("top", 0700) == 0 && mkdir("top/sub", 0700) == 0);
    CHECK(symlink("missing", "top/broken") == 0 && symlink("..", "top/sub/up") == 0);
    write_file("top/file", "", 0600);
    write_file("top/sub/leaf", "", 0600);
    show_walk("top", 0);
    show_walk("top/", FTW_PHYS | FTW_MOUNT);
    show_walk("./top", FTW_PHYS | FTW_DEPTH | FTW_CHDIR);
    show_walk("top/sub", FTW_PHYS | FTW_CHDIR);
    show_walk("top", FTW_ACTIONRETVAL);
    show_walk("top/file", 0);
    CHECK(ftw("top", stop, 1) == 17);
    check_positions();
    check_attributes();
    remove_scratch_folder();
}
