/* The system's databases: files such as /etc/passwd and /etc/services, with a record on each line.
 *
 * A record's strings and lists lie in space that the caller gives, as the functions ending in _r require. Those
 * without _r use a `struct shared_space`, which grows to fit.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* Memory from which a record takes what it needs. */
struct space {
    char *next, *end;
    bool ran_out;
};

#define SPACE(bytes, size) ((struct space){bytes, (bytes) + (size)})

/* These give NULL, and note it in the space, if there is no room. */
void *__take_space(struct space *space, size_t size);
char *__keep_text(struct space *space, const char *text);
/* Splits `text` into a list that ends with NULL. */
char **__keep_list(struct space *space, char *text, const char *separators);

/* Cuts the next word from `*text`. It is empty if there is none. */
char *__next_word(char **text, const char *separators);
/* Whether `word` is among the blank-separated words of `text`, by strncmp or strncasecmp. */
bool __has_word(const char *text, const char *word, int compare(const char *, const char *, size_t));
/* True if all of `text` is a decimal number of at most 32 bits. */
bool __parse_id(const char *text, unsigned *id);

#define BLANKS " \t\r\n"

/* What to look for: a name or else a number, unless any record will do. */
struct key {
    bool takes_any;
    const char *name;
    unsigned number;
    const char *protocol;
};

#define ANY_RECORD ((struct key){.takes_any = true})

struct database {
    const char *path;
    /* The characters that end a line's record. */
    const char *terminators;
    /* If the line is well formed and matches the key, fills the record and gives true. */
    bool (*parse)(char *line, const struct key *key, void *record, struct space *space);
};

/* Finds the next match in `file`, or if that is NULL the first in the database. Gives 0, ENOENT if there is none, or
 * another error number. After ERANGE, the file is at that record again. */
int __find_record(const struct database *database, FILE *file, struct key key, void *record, struct space space);

/* The state behind getpwnam, getpwent and their like. */
struct shared_space {
    char *bytes;
    size_t size;
    FILE *cursor;
};

bool __grow_shared_space(struct shared_space *shared);
/* These give the record, or NULL. They set errno only for an error. */
void *__find_shared(const struct database *database, FILE *file, struct key key, void *record,
                    struct shared_space *shared);
void *__next_shared(const struct database *database, void *record, struct shared_space *shared);
void __close_cursor(struct shared_space *shared);

/* As in glibc, each function has a result of its own, which the others leave alone. */
#define RETURN_SHARED(type, database, file, ...) \
    static type record; \
    static struct shared_space space; \
    return __find_shared(&database, file, (struct key){__VA_ARGS__}, &record, &space)

/* The search of the _r functions, for which a missing record is no error. `result` is where a pointer goes. */
int __find_reentrant(const struct database *database, struct key key, void *record, struct space space, void *result);
