/* The unwinding interface of the ABI (6.2), and C's personality routine. */
#include <stdlib.h>

#include "frames.h"

enum reason {
    NO_REASON, FOREIGN_CAUGHT, FATAL_IN_CLEANUP, FATAL_IN_SEARCH, END_OF_STACK = 5, HANDLER_FOUND, INSTALL, CONTINUE
};
enum { SEARCH = 1, CLEANUP = 2, AT_HANDLER = 4, FORCED = 8, AT_END = 16 };

struct exception;
typedef enum reason personality(int version, int actions, uint64_t class, struct exception *, struct context *);
typedef enum reason stopper(int version, int actions, uint64_t class, struct exception *, struct context *, void *);

struct exception {
    uint64_t class;
    void (*destroy)(enum reason, struct exception *);
    /* A forced unwinding has a function that says where to stop, and its argument. Others have the handler's frame. */
    stopper *stop;
    uint64_t goal;
};

_Noreturn void __unwind_enter(const struct registers *);

static struct context caller_of(const struct context *frame)
{
    return (struct context){frame->caller, frame->handles_signal};
}

static enum reason ask(struct context *frame, int actions, struct exception *exception)
{
    personality *routine = frame->personality;
    return routine ? routine(1, actions, exception->class, exception, frame) : CONTINUE;
}

/* Enters the first frame that has something to clean up. */
static enum reason clean_up(struct exception *exception, const struct registers *registers)
{
    for (struct context frame = {*registers};; frame = caller_of(&frame)) {
        bool is_known = __unwind_describe(&frame);
        int actions = CLEANUP;
        if (exception->stop) {
            actions |= is_known ? FORCED : FORCED | AT_END;
            if (exception->stop(1, actions, exception->class, exception, &frame, (void *)exception->goal) != NO_REASON)
                return FATAL_IN_CLEANUP;
        } else if (frame.registers.at[STACK_POINTER] == exception->goal) {
            actions |= AT_HANDLER;
        }
        enum reason answer = is_known ? ask(&frame, actions, exception) : END_OF_STACK;
        if (answer == INSTALL) {
            frame.registers.at[STACK_POINTER] += frame.pushed_arguments;
            __unwind_enter(&frame.registers);
        }
        if (answer != CONTINUE)
            return is_known ? FATAL_IN_CLEANUP : END_OF_STACK;
    }
}

enum reason __unwind_raise(struct exception *exception, void *, void *, const struct registers *registers)
{
    for (struct context frame = {*registers}; __unwind_describe(&frame); frame = caller_of(&frame)) {
        enum reason answer = ask(&frame, SEARCH, exception);
        if (answer == HANDLER_FOUND) {
            exception->stop = NULL, exception->goal = frame.registers.at[STACK_POINTER];
            return clean_up(exception, registers);
        }
        if (answer != CONTINUE)
            return FATAL_IN_SEARCH;
    }
    return END_OF_STACK;
}

enum reason __unwind_force(struct exception *exception, stopper *stop, void *data, const struct registers *registers)
{
    exception->stop = stop, exception->goal = (uint64_t)data;
    return clean_up(exception, registers);
}

void __unwind_resume(struct exception *exception, void *, void *, const struct registers *registers)
{
    clean_up(exception, registers);
    abort();
}

enum reason __unwind_rethrow(struct exception *exception, void *, void *, const struct registers *registers)
{
    return exception->stop ? clean_up(exception, registers) : __unwind_raise(exception, NULL, NULL, registers);
}

enum reason __unwind_trace(enum reason visit(struct context *, void *), void *data, void *,
                           const struct registers *registers)
{
    for (struct context frame = {*registers};; frame = caller_of(&frame)) {
        bool is_known = __unwind_describe(&frame);
        if (visit(&frame, data) != NO_REASON)
            return FATAL_IN_SEARCH;
        if (!is_known)
            return END_OF_STACK;
    }
}

void _Unwind_DeleteException(struct exception *exception)
{
    if (exception->destroy)
        exception->destroy(FOREIGN_CAUGHT, exception);
}

uint64_t _Unwind_GetGR(struct context *frame, int number) { return frame->registers.at[number]; }
void _Unwind_SetGR(struct context *frame, int number, uint64_t value) { frame->registers.at[number] = value; }
uint64_t _Unwind_GetIP(struct context *frame) { return frame->registers.at[RETURN_ADDRESS]; }
void _Unwind_SetIP(struct context *frame, uint64_t address) { frame->registers.at[RETURN_ADDRESS] = address; }
uint64_t _Unwind_GetCFA(struct context *frame) { return frame->registers.at[STACK_POINTER]; }
uint64_t _Unwind_GetRegionStart(struct context *frame) { return frame->start; }
const void *_Unwind_GetLanguageSpecificData(struct context *frame) { return frame->table; }

/* No encoding on x86-64 is relative to these. */
uint64_t _Unwind_GetDataRelBase(struct context *) { return 0; }
uint64_t _Unwind_GetTextRelBase(struct context *) { return 0; }

uint64_t _Unwind_GetIPInfo(struct context *frame, int *is_exact)
{
    *is_exact = frame->was_interrupted;
    return _Unwind_GetIP(frame);
}

/* C catches nothing, so its table has only the places that run `cleanup` attributes. */
enum reason __gcc_personality_v0(int, int actions, uint64_t, struct exception *exception, struct context *frame)
{
    const uint8_t *at = frame->table;
    if (!at || !(actions & CLEANUP))
        return CONTINUE;
    uint8_t encoding = *at++;
    uint64_t base = encoding == OMITTED ? frame->start : __unwind_pointer(&at, encoding);
    if (*at++ != OMITTED)
        __unwind_number(&at, false);
    encoding = *at++;
    uint64_t size = __unwind_number(&at, false), place = _Unwind_GetIP(frame) - !frame->was_interrupted - frame->start;
    for (const uint8_t *end = at + size; at < end; __unwind_number(&at, false)) {
        uint64_t start = __unwind_pointer(&at, encoding), length = __unwind_pointer(&at, encoding);
        uint64_t landing = __unwind_pointer(&at, encoding);
        if (place - start < length && landing) {
            _Unwind_SetGR(frame, 0, (uint64_t)exception);
            _Unwind_SetGR(frame, 1, 0);
            _Unwind_SetIP(frame, base + landing);
            return INSTALL;
        }
    }
    return CONTINUE;
}
