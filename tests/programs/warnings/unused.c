// flags: -Wall -Wextra
#include <string.h>

#define NOTHING(x) (x)
static int helper(void) { return 0; }
static inline void spare(void) {}
__attribute__((unused)) static void marked(void) {}
__attribute__((constructor)) static void early(void) {}
static void release(int *p) { *p = 0; }
static int measured;

int parameters(int a, // warning: unused parameter 'a' [-Wunused-parameter]
               int b, // warning: parameter 'b' is set but never read [-Wunused-but-set-parameter]
               int c __attribute__((unused)), int d, int *e, int n, int (*f)(int named), int rows[n]) {
    b = 1;
    (void)d;
    e[0] = f(rows[0]);
    return 0;
}

int variables(int n) {
    int plain; // warning: unused variable 'plain' [-Wunused-variable]
    int sized[n]; // warning: unused variable 'sized' [-Wunused-variable]
    int set; // warning: variable 'set' is set but never read [-Wunused-but-set-variable]
    int array[2]; // warning: variable 'array' is set but never read [-Wunused-but-set-variable]
    int only_measured, folded = 1, chained, guarded __attribute__((cleanup(release))) = 0;
    volatile int device;
    int prototype(int named);
    set = chained = 1;
    array[n] = 2;
    device = 3;
    return sizeof only_measured + sizeof measured + (0 && folded) + helper();
}

void values(int x, int *p, volatile int *port) {
again: // warning: unused label 'again' [-Wunused-label]
    x == 1; // warning: this value is not used [-Wunused-value]
    x; // warning: this value is not used [-Wunused-value]
    *p++; // warning: this value is not used [-Wunused-value]
    x + 1, x++; // warning: this value is not used [-Wunused-value]
    helper; // warning: this value is not used [-Wunused-value]
    *port;
    (void)(x + 1);
    NOTHING(x++);
    x && helper();
    memcpy(p, &x, sizeof x);
    __atomic_add_fetch(p, 1, __ATOMIC_SEQ_CST);
    __builtin_add_overflow(x, 1, p);
    *p = ({ x++; x; });
excused: __attribute__((unused));
    goto end;
end:;
}

int main(void) { return 0; }

static int recursive(int n) { return n ? recursive(n - 1) : 0; } // warning: unused function 'recursive' [-Wunused-function]
static void promised(void); // warning: 'promised' is declared 'static' but never defined [-Wunused-function]
static int idle; // warning: unused variable 'idle' [-Wunused-variable]
static const int limit = 1; // warning: unused variable 'limit' [-Wunused-const-variable]
