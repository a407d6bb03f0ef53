/* Finding the paths that match a pattern.
 *
 * Braces are expanded first, then a leading tilde. The walk then takes one component at a time, and reads
 * a directory only for a component that has a wildcard. */
#include <dirent.h>
#include <fnmatch.h>
#include <glob.h>
#include <limits.h>
#include <pwd.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "kernel.h"

struct search {
    glob_t *found;
    /* Only its functions are used. */
    const glob_t *system;
    int flags;
    int (*on_error)(const char *path, int error);
    size_t capacity;
    char path[PATH_MAX];
};

static void *open_directory(const char *path) { return opendir(path); }
static struct dirent *read_directory(void *directory) { return readdir(directory); }
static void close_directory(void *directory) { closedir(directory); }

static const glob_t real_system = {.gl_opendir = open_directory, .gl_readdir = read_directory,
                                   .gl_closedir = close_directory, .gl_lstat = lstat, .gl_stat = stat};

int glob_pattern_p(const char *pattern, int has_escapes)
{
    for (bool is_in_bracket = false; *pattern; pattern++) {
        if (*pattern == '*' || *pattern == '?' || (*pattern == ']' && is_in_bracket))
            return true;
        is_in_bracket |= *pattern == '[';
        pattern += *pattern == '\\' && has_escapes && pattern[1];
    }
    return false;
}

static bool is_escape(const struct search *search, const char *at)
{
    return *at == '\\' && at[1] && !(search->flags & GLOB_NOESCAPE);
}

/* Makes room for one more path and the null pointer after it. */
static bool reserve(struct search *search)
{
    glob_t *found = search->found;
    size_t used = found->gl_offs + found->gl_pathc;
    if (used + 2 <= search->capacity)
        return true;
    char **larger = used < INT_MAX ? reallocarray(found->gl_pathv, 2 * used + 2, sizeof *larger) : NULL;
    if (!larger)
        return false;
    size_t kept = found->gl_pathv ? used : 0;
    search->capacity = 2 * used + 2;
    memset(larger + kept, 0, (search->capacity - kept) * sizeof *larger);
    found->gl_pathv = larger;
    return true;
}

static int add(struct search *search, const char *path, const char *ending)
{
    char *copy = reserve(search) ? malloc(strlen(path) + strlen(ending) + 1) : NULL;
    if (!copy)
        return GLOB_NOSPACE;
    search->found->gl_pathv[search->found->gl_offs + search->found->gl_pathc++] = strcat(strcpy(copy, path), ending);
    return 0;
}

/* Adds the path that has been built, if it exists. One that a directory listed does. */
static int finish(struct search *search, size_t length, bool was_listed)
{
    struct stat status;
    const char *path = search->path;
    bool has_slash = length && path[length - 1] == '/';
    bool needs_directory = has_slash || (was_listed && search->flags & GLOB_ONLYDIR);
    bool is_directory = (needs_directory || search->flags & GLOB_MARK) && search->system->gl_stat(path, &status) == 0
                        && S_ISDIR(status.st_mode);
    if (!is_directory && (needs_directory || (!was_listed && search->system->gl_lstat(path, &status) != 0)))
        return 0;
    return add(search, path, is_directory && !has_slash && search->flags & GLOB_MARK ? "/" : "");
}

static int walk(struct search *search, size_t length, const char *pattern);

static int walk_entries(struct search *search, size_t length, const char *component, const char *rest)
{
    const char *path = length ? search->path : ".";
    void *directory = search->system->gl_opendir(path);
    if (!directory) {
        if (errno == ENOTDIR)
            return 0;
        while (length > 1 && search->path[length - 1] == '/')
            search->path[--length] = 0;
        return (search->on_error && search->on_error(path, errno)) || search->flags & GLOB_ERR ? GLOB_ABORTED : 0;
    }
    int flags = search->flags & GLOB_PERIOD && !*rest ? 0 : FNM_PERIOD, error = 0;
    flags |= search->flags & GLOB_NOESCAPE ? FNM_NOESCAPE : 0;
    for (struct dirent *entry; !error && (entry = search->system->gl_readdir(directory));) {
        size_t longer = length + strlen(entry->d_name);
        if (longer >= PATH_MAX || fnmatch(component, entry->d_name, flags) != 0)
            continue;
        strcpy(search->path + length, entry->d_name);
        struct stat status;
        if (!*rest)
            error = finish(search, longer, true);
        else if (search->system->gl_stat(search->path, &status) == 0 && S_ISDIR(status.st_mode))
            error = walk(search, longer, rest);
    }
    search->system->gl_closedir(directory);
    return error;
}

/* Matches what is left of the pattern, after the first `length` bytes of the path. */
static int walk(struct search *search, size_t length, const char *pattern)
{
    while (*pattern) {
        const char *end = *pattern == '/' ? pattern + 1 : strchrnul(pattern, '/');
        char *component = strndup(pattern, end - pattern);
        if (!component)
            return GLOB_NOSPACE;
        bool has_wildcard = glob_pattern_p(component, !(search->flags & GLOB_NOESCAPE));
        search->path[length] = 0;
        int error = has_wildcard ? walk_entries(search, length, component, end) : 0;
        free(component);
        if (has_wildcard || length + (end - pattern) >= PATH_MAX)
            return error;
        for (; pattern < end; pattern++)
            if (!is_escape(search, pattern) || ++pattern < end)
                search->path[length++] = *pattern;
        pattern = end;
    }
    search->path[length] = 0;
    return finish(search, length, false);
}

/* The home of the user whose name is the `length` bytes at `name`; the caller's own if there are none. */
static const char *home_of(const char *name, size_t length)
{
    const char *home = getenv("HOME");
    if (length == 0 && home && *home)
        return home;
    char user[256];
    snprintf(user, sizeof user, "%.*s", (int)length, name);
    struct passwd *account = length ? getpwnam(user) : getpwuid(getuid());
    return account ? account->pw_dir : NULL;
}

static int compare_paths(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

static int expand_tilde(struct search *search, const char *pattern)
{
    glob_t *found = search->found;
    size_t length = 0, first = found->gl_pathc;
    if (*pattern == '~' && search->flags & (GLOB_TILDE | GLOB_TILDE_CHECK)) {
        const char *end = strchrnul(pattern, '/'), *home = home_of(pattern + 1, end - pattern - 1);
        if (home && strlen(home) < PATH_MAX) {
            length = stpcpy(search->path, home) - search->path;
            pattern = end;
        } else if (search->flags & GLOB_TILDE_CHECK) {
            return GLOB_NOMATCH;
        }
    }
    int error = walk(search, length, pattern);
    if (!(search->flags & GLOB_NOSORT))
        qsort(found->gl_pathv + found->gl_offs + first, found->gl_pathc - first, sizeof(char *), compare_paths);
    return error;
}

/* The first of `stops` outside inner braces, or the end. */
static const char *find_outside_braces(const struct search *search, const char *at, const char *stops)
{
    for (int depth = 0; *at && (depth > 0 || !strchr(stops, *at)); at += 1 + is_escape(search, at))
        depth += (*at == '{') - (*at == '}' && depth > 0);
    return at;
}

static int expand_braces(struct search *search, const char *pattern)
{
    const char *open = find_outside_braces(search, pattern, "{");
    const char *close = *open ? find_outside_braces(search, open + 1, "}") : open;
    if (!(search->flags & GLOB_BRACE) || !*close)
        return expand_tilde(search, pattern);
    char *expanded = strdup(pattern);
    int error = expanded ? 0 : GLOB_NOSPACE;
    for (const char *choice = open + 1, *end; !error && choice <= close; choice = end + 1) {
        end = find_outside_braces(search, choice, ",}");
        strcpy(mempcpy(expanded + (open - pattern), choice, end - choice), close + 1);
        error = expand_braces(search, expanded);
        error = error == GLOB_NOMATCH ? 0 : error;
    }
    free(expanded);
    return error;
}

int glob(const char *pattern, int flags, int (*on_error)(const char *, int), glob_t *found)
{
    struct search search = {found, flags & GLOB_ALTDIRFUNC ? found : &real_system, flags, on_error};
    if (!(flags & (GLOB_DOOFFS | GLOB_APPEND)))
        found->gl_offs = 0;
    if (!(flags & GLOB_APPEND)) {
        found->gl_pathc = 0;
        found->gl_pathv = NULL;
    }
    bool has_wildcard = glob_pattern_p(pattern, !(flags & GLOB_NOESCAPE));
    found->gl_flags = flags | (has_wildcard ? GLOB_MAGCHAR : 0);
    size_t first = found->gl_pathc;
    int error = reserve(&search) ? expand_braces(&search, pattern) : GLOB_NOSPACE;
    bool stands_for_itself = flags & GLOB_NOCHECK || (flags & GLOB_NOMAGIC && !has_wildcard);
    if (!error && found->gl_pathc == first)
        error = stands_for_itself ? add(&search, pattern, "") : GLOB_NOMATCH;
    /* Many callers free nothing after a failure. */
    if (error && found->gl_pathc == 0 && !(flags & GLOB_DOOFFS))
        globfree(found);
    return error;
}

void globfree(glob_t *found)
{
    for (size_t index = 0; found->gl_pathv && index < found->gl_pathc; index++)
        free(found->gl_pathv[found->gl_offs + index]);
    free(found->gl_pathv);
    found->gl_pathv = NULL;
    found->gl_pathc = 0;
}
