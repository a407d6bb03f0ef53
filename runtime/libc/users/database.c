/* Searching the files of records that database.h describes. */
#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "database.h"
#include "kernel.h"

void *__take_space(struct space *space, size_t size)
{
    size_t padding = -(uintptr_t)space->next % sizeof(void *);
    if (padding + size > (size_t)(space->end - space->next)) {
        space->ran_out = true;
        return NULL;
    }
    space->next += padding + size;
    return space->next - size;
}

char *__keep_text(struct space *space, const char *text)
{
    char *copy = __take_space(space, strlen(text) + 1);
    return copy ? strcpy(copy, text) : NULL;
}

char *__next_word(char **text, const char *separators)
{
    char *word = *text + strspn(*text, separators);
    *text = word + strcspn(word, separators);
    if (**text)
        *(*text)++ = 0;
    return word;
}

char **__keep_list(struct space *space, char *text, const char *separators)
{
    size_t count = 0;
    for (const char *at = text; *(at += strspn(at, separators)); at += strcspn(at, separators))
        count++;
    char **list = __take_space(space, (count + 1) * sizeof *list);
    if (!list || !(text = __keep_text(space, text)))
        return NULL;
    for (size_t index = 0; index < count; index++)
        list[index] = __next_word(&text, separators);
    list[count] = NULL;
    return list;
}

bool __parse_id(const char *text, unsigned *id)
{
    unsigned long value = 0;
    const char *at = text;
    for (; *at >= '0' && *at <= '9' && value <= UINT_MAX; at++)
        value = value * 10 + (*at - '0');
    *id = value;
    return at != text && !*at && value <= UINT_MAX;
}

static int scan(const struct database *database, FILE *file, const struct key *key, void *record, struct space space)
{
    char *line = NULL;
    size_t capacity = 0;
    int error = ENOENT;
    for (ssize_t length; error == ENOENT && (length = getline(&line, &capacity, file)) > 0;) {
        char *start = line + strspn(line, BLANKS);
        struct space rest = space;
        start[strcspn(start, database->terminators)] = 0;
        if (*start && *start != '#' && database->parse(start, key, record, &rest))
            error = rest.ran_out ? ERANGE : 0;
        if (error == ERANGE)
            fseek(file, -length, SEEK_CUR);
    }
    if (error == ENOENT && !feof(file))
        error = errno;
    free(line);
    return error;
}

int __find_record(const struct database *database, FILE *file, struct key key, void *record, struct space space)
{
    int saved_error = errno;
    FILE *source = file ? file : fopen(database->path, "re");
    int error = source ? scan(database, source, &key, record, space) : errno;
    if (source && !file)
        fclose(source);
    errno = error && error != ENOENT ? error : saved_error;
    return error;
}

int __find_reentrant(const struct database *database, struct key key, void *record, struct space space, void *result)
{
    int error = __find_record(database, NULL, key, record, space);
    *(void **)result = error ? NULL : record;
    return error == ENOENT ? 0 : error;
}

bool __grow_shared_space(struct shared_space *shared)
{
    size_t size = shared->size ? 2 * shared->size : 4096;
    char *larger = realloc(shared->bytes, size);
    if (larger) {
        shared->bytes = larger;
        shared->size = size;
    }
    return larger;
}

void *__find_shared(const struct database *database, FILE *file, struct key key, void *record,
                    struct shared_space *shared)
{
    int saved_error = errno, error = ERANGE;
    if (shared->size)
        error = __find_record(database, file, key, record, SPACE(shared->bytes, shared->size));
    while (error == ERANGE && __grow_shared_space(shared)) {
        errno = saved_error;
        error = __find_record(database, file, key, record, SPACE(shared->bytes, shared->size));
    }
    return error ? NULL : record;
}

void *__next_shared(const struct database *database, void *record, struct shared_space *shared)
{
    if (!shared->cursor && !(shared->cursor = fopen(database->path, "re")))
        return NULL;
    return __find_shared(database, shared->cursor, ANY_RECORD, record, shared);
}

void __close_cursor(struct shared_space *shared)
{
    if (shared->cursor)
        fclose(shared->cursor);
    shared->cursor = NULL;
}

bool __has_word(const char *text, const char *word, int compare(const char *, const char *, size_t))
{
    for (size_t length; (length = strcspn(text += strspn(text, BLANKS), BLANKS)); text += length)
        if (length == strlen(word) && compare(text, word, length) == 0)
            return true;
    return false;
}
