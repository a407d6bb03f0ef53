#include <assert.h>
#include <limits.h>

__attribute__((noinline, optimize("wrapv"))) int grows(int x) { return x + 1 > x; }

__attribute__((noinline, optimize("O2", "-fno-strict-aliasing"))) int punned(int *whole, float *real) {
    *whole = 1;
    *real = 0;
    return *whole;
}

#pragma GCC push_options
#pragma GCC optimize("O2,wrapv")
__attribute__((noinline)) int halved(int x) { return x * 2 / 2; }
#pragma GCC pop_options

int main(void) {
    int object;
    assert(!grows(INT_MAX));
    assert(punned(&object, (float *)&object) == 0);
    assert(halved(INT_MAX) == -1);
}
