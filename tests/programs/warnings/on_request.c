// flags: -Wshadow -Wundef -Wmissing-prototypes -Wstrict-prototypes -Wold-style-definition -Wvla
// flags: -Wswitch-enum -Wswitch-default
#if MISSPELT // warning: 'MISSPELT' is not defined, and counts as 0 [-Wundef]
#elif defined ABSENT && ABSENT
#endif

int count;
enum side { LEFT, RIGHT };
int vague(); // warning: the declaration of 'vague' is not a prototype [-Wstrict-prototypes]
int announced(int count), old(int);
int old(n) int n; { return n; } // warning: 'old' is defined in the old style [-Wold-style-definition]
int sudden(void) { return 0; } // warning: 'sudden' has no earlier prototype [-Wmissing-prototypes]
static int own(void) { return 0; }

int announced(int count) { // warning: 'count' hides an outer declaration [-Wshadow]
    int n = 1, sudden = 0, fixed[2];
    int sized[n]; // warning: 'sized' is a variable-length array [-Wvla]
    for (int n = 0; n < 1; n++) {} // warning: 'n' hides an outer declaration
    { int apart; }
    { int apart; }
    switch (n) {} // warning: this switch has no 'default' [-Wswitch-default]
    enum side side = LEFT;
    switch (side) { case LEFT: default:; } // warning: this switch has no case for 'RIGHT' [-Wswitch-enum]
    return 0;
}

int main(void) { return 0; }
