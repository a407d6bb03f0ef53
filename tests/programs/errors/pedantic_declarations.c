// flags: -std=c17 -pedantic-errors
_Static_assert(1); // error: ISO C does not allow a static assertion without a message
static int unsized[]; // error: ISO C does not allow a static object of incomplete type
struct flexible { int n; int rest[]; };
struct flexible filled = {1, {2}}; // error: ISO C does not allow an initialiser for a flexible array member
struct outer { int n; struct flexible inner; }; // error: ISO C does not allow a member that has a flexible array member
struct gap { int a;; int b; }; // error: ISO C does not allow a ';' by itself among members
int bare[2] = {[1] 1}; // error: ISO C does not allow a designator without '='
int range[2] = {[0 ... 1] = 1}; // error: ISO C does not allow a range of elements
int *stored(void) { return &(static int){1}; } // error: ISO C does not allow a storage class in a compound literal
void nothing(void) { return nothing(); } // error: ISO C does not allow 'return' with an expression
