// Users, groups, sessions and tables of mounts; and changing the user of every thread.
// interpreter: no, it needs more of Linux
#include "support/system.h"

#include <grp.h>
#include <mntent.h>
#include <pthread.h>
#include <pwd.h>
#include <sys/syscall.h>
#include <utmpx.h>

static void show_files(void)
{
    write_file("users", "# comment\nann:x:1:2:Ann, room 3:/home/ann:/bin/sh\n"
                        "\nbad:x:one:2:::\nbo::4294967294:0:::", 0600);
    FILE *file = fopen("users", "r");
    for (struct passwd *user; (user = fgetpwent(file));)
        CHECK(putpwent(user, stdout) == 0);

    file = fopen("groups", "w+");
    fputs("none:x:5:\ntwo:*:6:ann,bo\nmany:x:7:first", file);
    for (int index = 0; index < 3000; index++)
        fprintf(file, ",user%d", index);
    fputs("\nlast:x:8\n", file);
    rewind(file);
    for (struct group *group; (group = fgetgrent(file));) {
        int count = 0;
        while (group->gr_mem[count])
            count++;
        printf("%s %s %u %d %s\n", group->gr_name, group->gr_passwd, group->gr_gid, count,
               count ? group->gr_mem[count - 1] : "-");
    }

    file = setmntent("mounts", "w+");
    fputs("# comment\nproc\t/proc proc defaults\n", file);
    CHECK(addmntent(file, &(struct mntent){"disk", "/a b\\c", "ext4", "noro,ro,size=3", 1, 2}) == 0);
    rewind(file);
    for (struct mntent *entry; (entry = getmntent(file));)
        printf("%s|%s|%s|%d %d|%s|%d\n", entry->mnt_fsname, entry->mnt_dir, entry->mnt_type, entry->mnt_freq,
               entry->mnt_passno, hasmntopt(entry, "ro") ?: "-", !hasmntopt(entry, "size"));
    CHECK(endmntent(file) == 1);
}

static void check_lookups(void)
{
    char bytes[4096];
    struct passwd user, *found;
    CHECK_TEXT(getpwuid(0)->pw_name, "root");
    CHECK(getpwnam("root")->pw_uid == 0 && getgrnam(getgrgid(0)->gr_name)->gr_gid == 0);
    CHECK(getpwnam_r("root", &user, bytes, 4, &found) == ERANGE && !found);
    CHECK(getpwuid_r(0, &user, bytes, sizeof bytes, &found) == 0 && found == &user);
    CHECK(getpwnam_r("no such user", &user, bytes, sizeof bytes, &found) == 0 && !found);
    CHECK_ERROR(!getgrnam("no such group"), 0);
    uid_t first = getpwent()->pw_uid;
    while (getpwent()) {}
    setpwent();
    CHECK(getpwent()->pw_uid == first);
    gid_t groups[1];
    int count = 0;
    CHECK(getgrouplist("no such user", 77, groups, &count) < 0 && count == 1);
    CHECK(getgrouplist("no such user", 77, groups, &count) == 1 && groups[0] == 77);
}

static void check_sessions(void)
{
    write_file("sessions", "", 0600);
    CHECK(utmpxname("sessions") == 0);
    CHECK(pututxline(&(struct utmpx){.ut_type = USER_PROCESS, .ut_id = "1", .ut_line = "tty1", .ut_user = "ann"}));
    CHECK(pututxline(&(struct utmpx){.ut_type = USER_PROCESS, .ut_id = "2", .ut_line = "tty2", .ut_user = "bo"}));
    setutxent();
    CHECK(pututxline(&(struct utmpx){.ut_type = DEAD_PROCESS, .ut_id = "1", .ut_line = "tty1"}));
    setutxent();
    CHECK(getutxent()->ut_type == DEAD_PROCESS);
    CHECK_TEXT(getutxline(&(struct utmpx){.ut_line = "tty2"})->ut_user, "bo");
    CHECK(!getutxent());
}

static pthread_barrier_t changed;

static void *report_group(void *unused)
{
    pthread_barrier_wait(&changed);
    return (void *)syscall(SYS_getegid);
}

// Only a privileged process can take another group. Any other sets the one that it has.
static void check_threads_follow(void)
{
    gid_t wanted = setegid(4321) == 0 ? 1234 : getegid();
    pthread_t threads[4];
    pthread_barrier_init(&changed, NULL, COUNT(threads) + 1);
    for (int index = 0; index < COUNT(threads); index++)
        CHECK(pthread_create(&threads[index], NULL, report_group, NULL) == 0);
    CHECK(setgid(wanted) == 0 && getegid() == wanted);
    CHECK_ERROR(setgid(-1) < 0, EINVAL);
    pthread_barrier_wait(&changed);
    for (int index = 0; index < COUNT(threads); index++) {
        void *group;
        CHECK(pthread_join(threads[index], &group) == 0 && (uintptr_t)group == wanted);
    }
}

int main(void)
{
    enter_scratch_folder();
    show_files();
    check_lookups();
    check_sessions();
    remove_scratch_folder();
    check_threads_follow();
}
