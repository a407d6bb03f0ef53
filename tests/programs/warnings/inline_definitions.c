// flags: -Wno-unused
static int counter;
static int helper(void) { return 0; }

inline int reads(void) { return counter; } // warning: an inline function that is not 'static' cannot use the static 'counter'
inline int calls(void) { return helper(); } // warning: an inline function that is not 'static' cannot use the static 'helper'
inline int counts(void) { static int n; return ++n; } // warning: an inline function that is not 'static' cannot have a static
inline int constant(void) { static const int n = 1; return n; }
static inline int private(void) { static int n; return n + counter; }
inline int external(void) { static int n; return n + counter; }
extern int external(void);

int main(void) { return private() + external(); }
