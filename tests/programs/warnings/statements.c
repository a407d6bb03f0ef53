// flags: -Wall -Wextra
#define NOTHING
enum colour { RED, GREEN, BLUE, CRIMSON = RED };

int cases(enum colour colour, int n) {
    switch (colour) { // warning: this switch has no case for 'BLUE' [-Wswitch]
    case RED:
        n++; // warning: control goes on from here into the next case
    case GREEN:
        n++;
        break;
    case 7: // warning: 7 is not a value of the enumeration [-Wswitch]
        break;
    }
    switch (colour) { case RED: default: break; }
    switch (colour) { case RED ... BLUE: break; }
    switch ((int)colour) { case RED: break; }
    switch (n) {
    case 0:
    case 1:
        n++;
        /* FALLTHROUGH */
    case 2:
        n++;
        __attribute__((fallthrough));
    case 3:
        if (n) return 1; else return 2;
    case 4:
        n++;
    default:
        break;
    }
    return n;
}

int branches(int a, int b) {
    if (a); // warning: this ';' is the whole branch [-Wempty-body]
    if (a) b++; else; // warning: this ';' is the whole branch
    if (a) if (b) a++; else b++; // warning: the 'else' belongs to this inner 'if' [-Wdangling-else]
    if (a) {}
    if (a); else b++;
    if (a) { if (b) a++; else b++; }
    if (a) a++; else if (b) a++; else b++;
    while (a--);
    return b;
}

int main(void) { return 0; }
