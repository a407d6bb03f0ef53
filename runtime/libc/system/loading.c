/* Shared libraries, which a static executable cannot load: each request fails, and dlerror says why. */
#include <dlfcn.h>
#include <stdio.h>

static _Thread_local char *pending_error;

static void *refuse(const char *subject, const char *reason)
{
    static _Thread_local char text[320];
    snprintf(text, sizeof text, "%.255s: %s", subject, reason);
    pending_error = text;
    return NULL;
}

/* The handle for the program itself, which exports nothing. */
static char program;

void *dlopen(const char *path, int flags)
{
    return path ? refuse(path, "a static executable cannot load shared libraries") : &program;
}

void *dlsym(void *library, const char *name) { return refuse(name, "a static executable exports no symbols"); }
int dladdr(const void *address, Dl_info *place) { return 0; }

int dlclose(void *library)
{
    if (library != &program)
        refuse("dlclose", "not an open library");
    return library == &program ? 0 : -1;
}

char *dlerror(void)
{
    char *error = pending_error;
    pending_error = NULL;
    return error;
}
