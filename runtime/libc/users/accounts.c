/* Users and groups, from /etc/passwd, /etc/shadow and /etc/group. */
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <shadow.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "database.h"
#include "kernel.h"

/* Fields that are missing are empty, and the last takes the rest of the line. */
static void split_fields(char *line, char *fields[], int count)
{
    for (int index = 0; index < count; index++) {
        fields[index] = line;
        line += strcspn(line, ":");
        if (*line && index < count - 1)
            *line++ = 0;
    }
}

static bool matches(const struct key *key, const char *name, unsigned id)
{
    return key->takes_any || (key->name ? strcmp(key->name, name) == 0 : key->number == id);
}

static bool parse_user(char *line, const struct key *key, void *record, struct space *space)
{
    enum { NAME, PASSWORD, USER, GROUP, DESCRIPTION, HOME, SHELL, FIELDS };
    char *fields[FIELDS];
    unsigned user, group;
    split_fields(line, fields, FIELDS);
    if (!__parse_id(fields[USER], &user) || !__parse_id(fields[GROUP], &group) || !matches(key, fields[NAME], user))
        return false;
    for (int index = 0; index < FIELDS; index++)
        fields[index] = __keep_text(space, fields[index]);
    *(struct passwd *)record =
        (struct passwd){fields[NAME], fields[PASSWORD], user, group, fields[DESCRIPTION], fields[HOME], fields[SHELL]};
    return true;
}

static bool parse_group(char *line, const struct key *key, void *record, struct space *space)
{
    enum { NAME, PASSWORD, GROUP, MEMBERS, FIELDS };
    char *fields[FIELDS];
    struct group *group = record;
    split_fields(line, fields, FIELDS);
    if (!__parse_id(fields[GROUP], &group->gr_gid) || !matches(key, fields[NAME], group->gr_gid))
        return false;
    group->gr_name = __keep_text(space, fields[NAME]);
    group->gr_passwd = __keep_text(space, fields[PASSWORD]);
    group->gr_mem = __keep_list(space, fields[MEMBERS], ", ");
    return true;
}

static const struct database users = {"/etc/passwd", "\n", parse_user}, groups = {"/etc/group", "\n", parse_group};

struct passwd *getpwnam(const char *name) { RETURN_SHARED(struct passwd, users, NULL, .name = name); }
struct passwd *getpwuid(uid_t id) { RETURN_SHARED(struct passwd, users, NULL, .number = id); }
struct passwd *fgetpwent(FILE *file) { RETURN_SHARED(struct passwd, users, file, .takes_any = true); }
struct group *getgrnam(const char *name) { RETURN_SHARED(struct group, groups, NULL, .name = name); }
struct group *getgrgid(gid_t id) { RETURN_SHARED(struct group, groups, NULL, .number = id); }
struct group *fgetgrent(FILE *file) { RETURN_SHARED(struct group, groups, file, .takes_any = true); }

static struct passwd listed_user;
static struct group listed_group;
static struct shared_space user_listing, group_listing;

struct passwd *getpwent(void) { return __next_shared(&users, &listed_user, &user_listing); }
void setpwent(void) { __close_cursor(&user_listing); }
void endpwent(void) { __close_cursor(&user_listing); }
struct group *getgrent(void) { return __next_shared(&groups, &listed_group, &group_listing); }
void setgrent(void) { __close_cursor(&group_listing); }
void endgrent(void) { __close_cursor(&group_listing); }

int getpwnam_r(const char *name, struct passwd *user, char *bytes, size_t size, struct passwd **result)
{
    return __find_reentrant(&users, (struct key){.name = name}, user, SPACE(bytes, size), result);
}

int getpwuid_r(uid_t id, struct passwd *user, char *bytes, size_t size, struct passwd **result)
{
    return __find_reentrant(&users, (struct key){.number = id}, user, SPACE(bytes, size), result);
}

int getgrnam_r(const char *name, struct group *group, char *bytes, size_t size, struct group **result)
{
    return __find_reentrant(&groups, (struct key){.name = name}, group, SPACE(bytes, size), result);
}

int getgrgid_r(gid_t id, struct group *group, char *bytes, size_t size, struct group **result)
{
    return __find_reentrant(&groups, (struct key){.number = id}, group, SPACE(bytes, size), result);
}

static bool has_member(const struct group *group, const char *user)
{
    for (char **member = group->gr_mem; *member; member++)
        if (strcmp(*member, user) == 0)
            return true;
    return false;
}

int getgrouplist(const char *user, gid_t first, gid_t *list, int *count)
{
    struct shared_space listing = {0};
    struct group group;
    int room = *count;
    if (room > 0)
        list[0] = first;
    *count = 1;
    while (__next_shared(&groups, &group, &listing))
        if (group.gr_gid != first && has_member(&group, user) && ++*count <= room)
            list[*count - 1] = group.gr_gid;
    __close_cursor(&listing);
    free(listing.bytes);
    return *count <= room ? *count : -1;
}

int initgroups(const char *user, gid_t first)
{
    int count = NGROUPS_MAX;
    gid_t *list = malloc(count * sizeof *list);
    if (!list)
        return -1;
    int result = setgroups(getgrouplist(user, first, list, &count) < 0 ? NGROUPS_MAX : count, list);
    free(list);
    return result;
}

int putpwent(const struct passwd *user, FILE *file)
{
    const char *texts[] = {user->pw_name, user->pw_passwd, user->pw_gecos, user->pw_dir, user->pw_shell};
    for (int index = 0; index < 5; index++) {
        if (!texts[index])
            texts[index] = "";
        if (strpbrk(texts[index], ":\n"))
            return fail(EINVAL);
    }
    int length = fprintf(file, "%s:%s:%u:%u:%s:%s:%s\n", texts[0], texts[1], user->pw_uid, user->pw_gid, texts[2],
                         texts[3], texts[4]);
    return length < 0 ? -1 : 0;
}

static bool parse_password(char *line, const struct key *key, void *record, struct space *space)
{
    enum { NAME, HASH, FIRST_NUMBER, NUMBERS = 7, FIELDS = FIRST_NUMBER + NUMBERS };
    char *fields[FIELDS];
    long numbers[NUMBERS];
    split_fields(line, fields, FIELDS);
    for (int index = 0; index < NUMBERS; index++) {
        const char *text = fields[FIRST_NUMBER + index];
        unsigned number;
        if (*text && !__parse_id(text, &number))
            return false;
        numbers[index] = *text ? (long)number : -1;
    }
    if (!*fields[NAME] || !matches(key, fields[NAME], 0))
        return false;
    *(struct spwd *)record = (struct spwd){__keep_text(space, fields[NAME]), __keep_text(space, fields[HASH]),
        numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], numbers[5], numbers[6]};
    return true;
}

static const struct database passwords = {SHADOW, "\n", parse_password};
static struct spwd listed_password;
static struct shared_space password_listing;

struct spwd *getspnam(const char *name) { RETURN_SHARED(struct spwd, passwords, NULL, .name = name); }
struct spwd *fgetspent(FILE *file) { RETURN_SHARED(struct spwd, passwords, file, .takes_any = true); }
struct spwd *getspent(void) { return __next_shared(&passwords, &listed_password, &password_listing); }
void setspent(void) { __close_cursor(&password_listing); }
void endspent(void) { __close_cursor(&password_listing); }

int getspnam_r(const char *name, struct spwd *password, char *bytes, size_t size, struct spwd **result)
{
    return __find_reentrant(&passwords, (struct key){.name = name}, password, SPACE(bytes, size), result);
}
