// flags: -Wall
struct point { int x, y; };
void fill(int *p) { *p = 0; }

int sure(int n) {
    int a, sum, late, *p;
    struct point point;
    n += a; // warning: 'a' is read before it has a value [-Wuninitialized]
    n += a;
    for (int i = 0; i < n; i++)
        sum += i; // warning: 'sum' is read before
    n += late; // warning: 'late' is read before
    fill(&late);
    *p = 1; // warning: 'p' is read before
    return n + sum + point.x; // warning: 'point' is read before
}

int not_sure(int n) {
    int maybe, filled, previous, jumped, out, dead, measured, array[2];
    struct point point;
    if (n) maybe = 1;
    fill(&filled);
    for (int i = 0; i < n; i++) {
        if (i) n -= previous;
        previous = i;
    }
    goto set;
use:
    __asm__("" : "=r"(out));
    point.x = array[0] = 1;
    (void)dead;
    if (0) n += dead;
    return maybe + filled + jumped + out + sizeof measured + point.x + array[0];
set:
    jumped = 1;
    goto use;
}

int main(void) { return 0; }
