/* The life of a program around main: thread variables, constructors, exit handlers and destructors. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>

#include "elf.h"
#include "kernel.h"
#include "lock.h"
#include "process.h"

typedef int main_function(int, char **, char **);
typedef void constructor(int, char **, char **);
typedef void handler(void);

/* The linker defines these. */
extern constructor *const __preinit_array_start[], *const __preinit_array_end[];
extern constructor *const __init_array_start[], *const __init_array_end[];
extern handler *const __fini_array_start[], *const __fini_array_end[];
extern const struct elf_header __ehdr_start;

enum { SET_THREAD_POINTER = 0x1002 };

char **environ;
unsigned long *__auxiliary_vector;
const char *__program_name;
void (*__flush_at_exit)(void);
int __heap_lock, __other_threads;
_Thread_local struct thread *__current_thread;

/* The first values of the thread variables. */
static struct {
    const char *bytes;
    size_t initialized_size, size, alignment;
} thread_image;

static void find_thread_image(void)
{
    const struct segment *found = find_segment(&__ehdr_start, THREAD_SEGMENT);
    thread_image.alignment = 16;
    if (!found)
        return;
    thread_image.bytes = (const char *)(found->address + load_bias(&__ehdr_start));
    thread_image.initialized_size = found->file_size;
    thread_image.size = round_up(found->memory_size, found->alignment ? found->alignment : 1);
    if (found->alignment > thread_image.alignment)
        thread_image.alignment = found->alignment;
}

size_t __thread_area_size(void)
{
    return thread_image.size + thread_image.alignment + sizeof(struct thread);
}

struct thread *__prepare_thread_area(char *area)
{
    struct thread *thread = (struct thread *)round_up((uintptr_t)area + thread_image.size, thread_image.alignment);
    memcpy((char *)thread - thread_image.size, thread_image.bytes, thread_image.initialized_size);
    thread->self = thread;
    return thread;
}

static const unsigned long *find_auxiliary(unsigned long type)
{
    for (const unsigned long *entry = __auxiliary_vector; entry[0] != AT_NULL; entry += 2)
        if (entry[0] == type)
            return &entry[1];
    return NULL;
}

unsigned long getauxval(unsigned long type)
{
    const unsigned long *value = find_auxiliary(type);
    if (!value)
        errno = ENOENT;
    return value ? *value : 0;
}

static void set_up_main_thread(void)
{
    static char usual_area[2048];
    find_thread_image();
    char *area = __thread_area_size() <= sizeof usual_area ? usual_area : __map_pages(__thread_area_size());
    if (!area)
        __fatal("no memory for the thread variables");
    struct thread *thread = __prepare_thread_area(area);
    const unsigned long *random_bytes = find_auxiliary(AT_RANDOM);
    if (random_bytes)
        memcpy(&thread->stack_guard, (const void *)*random_bytes, sizeof thread->stack_guard);
    kernel(SYS_arch_prctl, SET_THREAD_POINTER, thread);
    thread->kernel_id = kernel(SYS_set_tid_address, &thread->kernel_id);
}

/* Not inlined: a compiler may read the thread pointer anywhere in a function that uses it. */
__attribute__((noinline)) static _Noreturn void run_program(main_function *main, int count, char **arguments)
{
    __current_thread = __thread_pointer();
    for (size_t index = 0; index < (size_t)(__preinit_array_end - __preinit_array_start); index++)
        __preinit_array_start[index](count, arguments, environ);
    for (size_t index = 0; index < (size_t)(__init_array_end - __init_array_start); index++)
        __init_array_start[index](count, arguments, environ);
    exit(main(count, arguments, environ));
}

_Noreturn void __start_program(long *stack, main_function *main)
{
    int count = stack[0];
    char **arguments = (char **)(stack + 1), **end = environ = arguments + count + 1;
    while (*end)
        end++;
    __auxiliary_vector = (unsigned long *)(end + 1);
    __program_name = count ? arguments[0] : "";
    set_up_main_thread();
    run_program(main, count, arguments);
}

/* A stack of handlers in blocks. The first block is the 32 that the standard promises. */
struct handlers {
    int count;
    handler *entries[32];
    struct handlers *older;
};

static struct handlers exit_handlers, quick_exit_handlers;
static int handlers_lock;

static int push_handler(struct handlers *stack, handler *function)
{
    lock(&handlers_lock);
    struct handlers *spilled = NULL;
    if (stack->count == 32 && (spilled = __map_pages(sizeof *spilled))) {
        *spilled = *stack;
        stack->count = 0;
        stack->older = spilled;
    }
    bool has_room = stack->count < 32;
    if (has_room)
        stack->entries[stack->count++] = function;
    unlock(&handlers_lock);
    return has_room ? 0 : -1;
}

/* A handler may register more, which run next. */
static void run_handlers(struct handlers *stack)
{
    for (;;) {
        lock(&handlers_lock);
        if (stack->count == 0 && stack->older)
            *stack = *stack->older;
        handler *function = stack->count ? stack->entries[--stack->count] : NULL;
        unlock(&handlers_lock);
        if (!function)
            return;
        function();
    }
}

int atexit(handler *function)
{
    return push_handler(&exit_handlers, function);
}

int at_quick_exit(handler *function)
{
    return push_handler(&quick_exit_handlers, function);
}

void exit(int status)
{
    static size_t destructors_run;
    run_handlers(&exit_handlers);
    size_t destructors = __fini_array_end - __fini_array_start;
    while (destructors_run < destructors)
        __fini_array_start[destructors - ++destructors_run]();
    if (__flush_at_exit)
        __flush_at_exit();
    _Exit(status);
}

void quick_exit(int status)
{
    run_handlers(&quick_exit_handlers);
    _Exit(status);
}

void _Exit(int status)
{
    for (;;)
        kernel(SYS_exit_group, status);
}
