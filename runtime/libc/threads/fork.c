/* fork, whose child has only the calling thread, and so must not inherit the locks of the others. */
#include <unistd.h>

#include "stream.h"
#include "waiting.h"

/* A program without streams does not get them from here. */
extern FILE *__opened_streams __attribute__((weak));
extern int __opened_streams_lock __attribute__((weak));
extern FILE *stdin __attribute__((weak)), *stdout __attribute__((weak)), *stderr __attribute__((weak));

enum moment { BEFORE, IN_PARENT, IN_CHILD, MOMENTS };

/* A page of handlers, oldest first. Allocators register theirs while they start, so malloc cannot be used. */
struct handlers {
    struct handlers *newer;
    int count;
    void (*entries[160][MOMENTS])(void);
};

static struct handlers *handlers;
static int handlers_lock;

int pthread_atfork(void before(void), void in_parent(void), void in_child(void))
{
    lock(&handlers_lock);
    struct handlers **link = &handlers;
    while (*link && (*link)->count == sizeof handlers->entries / sizeof handlers->entries[0])
        link = &(*link)->newer;
    struct handlers *page = *link ? *link : (*link = __map_pages(sizeof *page));
    if (page) {
        void (**entry)(void) = page->entries[page->count];
        entry[BEFORE] = before, entry[IN_PARENT] = in_parent, entry[IN_CHILD] = in_child;
        add(&page->count, 1);
    }
    unlock(&handlers_lock);
    return page ? 0 : ENOMEM;
}

static int count_handlers(void)
{
    int count = 0;
    for (const struct handlers *page = handlers; page; page = page->newer)
        count += load(&page->count);
    return count;
}

static void run_handler(int index, enum moment moment)
{
    const struct handlers *page = handlers;
    for (; index >= page->count; page = page->newer)
        index -= page->count;
    if (page->entries[index][moment])
        page->entries[index][moment]();
}

static void abandon(FILE *stream, enum holder holder)
{
    if (!stream || (stream->owner == __current_thread) != (holder == OURS))
        return;
    stream->owner = NULL;
    stream->lock_depth = 0;
    __release(&stream->lock);
}

void __abandon_streams(enum holder holder)
{
    if (&stdin)
        abandon(stdin, holder);
    if (&stdout)
        abandon(stdout, holder);
    if (&stderr)
        abandon(stderr, holder);
    if (!&__opened_streams)
        return;
    lock(&__opened_streams_lock);
    for (FILE *stream = __opened_streams; stream; stream = stream->next)
        abandon(stream, holder);
    unlock(&__opened_streams_lock);
}

pid_t _Fork(void)
{
    pid_t child = checked(SYS_fork);
    if (child == 0) {
        __current_thread->kernel_id = kernel(SYS_set_tid_address, &__current_thread->kernel_id);
        __other_threads = 0;
    }
    return child;
}

static pid_t fork_with_locks(void)
{
    lock(&handlers_lock);
    if (&__opened_streams)
        lock(&__opened_streams_lock);
    lock(&__heap_lock);
    pid_t child = _Fork();
    unlock(&__heap_lock);
    if (&__opened_streams)
        unlock(&__opened_streams_lock);
    unlock(&handlers_lock);
    if (child == 0)
        __abandon_streams(THEIRS);
    return child;
}

pid_t fork(void)
{
    int count = count_handlers();
    for (int index = count; index--;)
        run_handler(index, BEFORE);
    pid_t child = __has_threads ? fork_with_locks() : _Fork();
    int error = errno;
    for (int index = 0; index < count; index++)
        run_handler(index, child == 0 ? IN_CHILD : IN_PARENT);
    errno = error;
    return child;
}
