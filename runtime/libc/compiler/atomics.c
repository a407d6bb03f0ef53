/* Atomic objects that no instruction can handle, under libatomic's names. An address picks a lock. */
#include <stdint.h>
#include <string.h>

#include "lock.h"

/* These names are also those of builtins, which take other arguments. */
void load(size_t, const void *, void *, int) __asm__("__atomic_load");
void store(size_t, void *, const void *, int) __asm__("__atomic_store");
void exchange(size_t, void *, const void *, void *, int) __asm__("__atomic_exchange");
bool compare_exchange(size_t, void *, void *, const void *, int, int) __asm__("__atomic_compare_exchange");

static int *lock_object(const void *object)
{
    static int locks[64];
    int *state = &locks[(uintptr_t)object / 16 % 64];
    lock(state);
    return state;
}

void load(size_t size, const void *object, void *result, int order)
{
    int *state = lock_object(object);
    memmove(result, object, size);
    unlock(state);
}

void store(size_t size, void *object, const void *value, int order)
{
    int *state = lock_object(object);
    memmove(object, value, size);
    unlock(state);
}

/* `value` and `old` may be the same place. */
void exchange(size_t size, void *object, const void *value, void *old, int order)
{
    int *state = lock_object(object);
    for (size_t index = 0; index < size; index++) {
        char byte = ((char *)object)[index];
        ((char *)object)[index] = ((const char *)value)[index];
        ((char *)old)[index] = byte;
    }
    unlock(state);
}

bool compare_exchange(size_t size, void *object, void *expected, const void *value, int order, int failure_order)
{
    int *state = lock_object(object);
    bool is_equal = memcmp(object, expected, size) == 0;
    memmove(is_equal ? object : expected, is_equal ? value : object, size);
    unlock(state);
    return is_equal;
}
