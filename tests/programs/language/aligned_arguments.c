// An argument on the stack keeps its alignment, also beyond 16 bytes (ABI 3.2.2).
#include <assert.h>
#include <stdarg.h>
#include <stdint.h>

struct wide { _Alignas(64) long first; long second; };

static volatile uintptr_t address;

__attribute__((noinline)) static long named(int before, struct wide w)
{
    address = (uintptr_t)&w;
    assert(address % 64 == 0);
    return before + w.first + w.second;
}

__attribute__((noinline)) static long unnamed(int count, ...)
{
    va_list list;
    va_start(list, count);
    long sum = va_arg(list, long double);
    while (count--)
        sum += va_arg(list, struct wide).second;
    va_end(list);
    return sum;
}

__attribute__((noinline)) static void at_depth(int depth)
{
    volatile char padding[16 * depth + 1];
    padding[16 * depth] = 9;
    struct wide w = {1, 2};
    assert(named(4, w) == 7);
    assert(unnamed(2, 10.0L, w, w) == 14);
    assert(padding[16 * depth] == 9);
}

int main(void)
{
    assert(named(4, (struct wide){5, 6}) == 15);
    for (int depth = 0; depth < 4; depth++)
        at_depth(depth);
}
