/* Environment variables. A replaced string is never freed, since getenv may have handed it out. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>

#include "kernel.h"
#include "process.h"

/* The array that we allocated, which `environ` need not still be. */
static char **own_array;

static char **find(const char *name, size_t length)
{
    for (char **entry = environ; entry && *entry; entry++)
        if (strncmp(*entry, name, length) == 0 && (*entry)[length] == '=')
            return entry;
    return NULL;
}

static bool is_name(const char *name)
{
    return name && *name && !strchr(name, '=');
}

char *getenv(const char *name)
{
    size_t length = strlen(name);
    char **entry = length ? find(name, length) : NULL;
    return entry ? *entry + length + 1 : NULL;
}

char *secure_getenv(const char *name)
{
    return getauxval(AT_SECURE) ? NULL : getenv(name);
}

static int store(char *assignment, size_t name_length)
{
    char **entry = find(assignment, name_length);
    if (entry) {
        *entry = assignment;
        return 0;
    }
    size_t count = 0;
    while (environ && environ[count])
        count++;
    char **array = malloc((count + 2) * sizeof *array);
    if (!array)
        return -1;
    memcpy(array, environ, count * sizeof *array);
    array[count] = assignment;
    array[count + 1] = NULL;
    if (own_array == environ)
        free(own_array);
    environ = own_array = array;
    return 0;
}

int setenv(const char *name, const char *value, int replaces)
{
    if (!is_name(name))
        return fail(EINVAL);
    const char *old = getenv(name);
    if (old && (!replaces || strcmp(old, value) == 0))
        return 0;
    size_t length = strlen(name);
    char *assignment = malloc(length + strlen(value) + 2);
    if (!assignment)
        return -1;
    strcpy(stpcpy(stpcpy(assignment, name), "="), value);
    int result = store(assignment, length);
    if (result < 0)
        free(assignment);
    return result;
}

int unsetenv(const char *name)
{
    if (!is_name(name))
        return fail(EINVAL);
    for (char **entry; (entry = find(name, strlen(name)));)
        while ((entry[0] = entry[1]))
            entry++;
    return 0;
}

int putenv(char *assignment)
{
    const char *equals = strchr(assignment, '=');
    return equals ? store(assignment, equals - assignment) : unsetenv(assignment);
}

int clearenv(void)
{
    environ = NULL;
    return 0;
}
