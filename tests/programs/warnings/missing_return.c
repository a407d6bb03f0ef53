// flags: -Wall
#include <assert.h>
#include <stdlib.h>

enum side { LEFT, RIGHT };
_Noreturn void die(void) { exit(1); }

int empty(void) {} // warning: control reaches the end of 'empty', which must return a value [-Wreturn-type]
int one_branch(int n) { if (n) return 1; } // warning: control reaches the end
int breaks(int n) { for (;;) if (n) break; } // warning: control reaches the end
int no_default(int n) { switch (n) { case 1: return 1; } } // warning: control reaches the end
int may_not_loop(int n) { while (n) return 1; } // warning: control reaches the end
int continues(int n) { do { if (n) continue; return 1; } while (0); } // warning: control reaches the end
int jumps(int n) { if (n) goto end; return 1; end:; } // warning: control reaches the end

int both(int n) { if (n) return 1; else return 2; }
int endless(int n) { while (1) switch (n) { case 1: break; } }
int dies(int n) { if (n) return 1; die(); }
int asserts(int n) { if (n) return 1; assert(!"reached"); }
int traps(int n) { n ? __builtin_trap() : __builtin_unreachable(); }
int with_default(int n) { switch (n) { case 1: return 1; default: abort(); } }
int covers(enum side side) { switch (side) { case LEFT: return 1; case RIGHT: return 2; } }
int once(void) { do { return 1; } while (0); }
int goes_back(int n) { again: if (n++) return 1; goto again; }
int main(void) {}
