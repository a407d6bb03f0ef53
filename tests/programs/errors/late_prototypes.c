// A prototype must agree with an earlier old-style definition, and a `for` declares only variables.
// note: the earlier declaration is here, as 'int (long)'
int none() { return 0; }
int none(void);
int promoted(c, f, s) char c; float f; const char *const s; { return c + f + *s; }
int promoted(int, double, const char *);
int promoted();

int fewer() { return 0; }
int fewer(int); // error: conflicting types for 'fewer'
int more(a, b) int a, b; { return a + b; }
int more(int); // error: conflicting types for 'more'
int other(a) long a; { return a; }
int other(int); // error: conflicting types for 'other'

void loops(void) {
    for (struct { int x; } unnamed = {0}; unnamed.x;) {}
    for (int i = 0, function(void); i;) {} // error: a 'for' can only declare automatic variables
    for (struct tag { int x; } *p = 0; p;) {} // error: a 'for' can only declare automatic variables
    for (enum { ZERO } e = ZERO; e;) {} // error: a 'for' can only declare automatic variables
}
