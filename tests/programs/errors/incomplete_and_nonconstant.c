// Places that need a complete type or a constant.
struct opaque;
struct opaque make(void);
extern struct opaque object;
void any();
int n;
typedef int lanes __attribute__((vector_size(16)));

void call(void) { make(); } // error: this function returns the incomplete type 'struct opaque'
void pass_void(void) { any((void)0); } // error: an argument cannot be 'void'
void pass_opaque(void) { any(object); } // error: a value of the incomplete type 'struct opaque' cannot be used
int member(struct opaque *p) { return p->x; } // error: the members of 'struct opaque' are not known here
void literal(void) { &(struct opaque){0}; } // error: a compound literal cannot have the type 'struct opaque'
void initialise(void) { double d = &n; } // error: initialising 'double' with 'int *'
int sign(unsigned u) { return __builtin_ffsg(u); } // error: this built-in needs a signed integer
lanes shuffle(lanes v) { return __builtin_shufflevector(v, v, n, 0, 0, 0); } // error: the number of a lane
lanes packed(lanes v) { return __builtin_lathe_packed("pshufd", v, v, n); } // error: an instruction's immediate operand
void level(void) __attribute__((optimize(n))); // error: an optimisation level
void print(const char *, ...) __attribute__((format(printf, n, 2))); // error: the position of an argument
_Static_assert(n, ""); // error: a static assertion
enum { FIRST = n }; // error: an enumerator's value
int designated[] = {[n] = 1}; // error: an array designator
_BitInt(n) precise; // error: the width of a '_BitInt'
struct narrow { int x : n; }; // error: a bit-field's width
struct padding { int : 1; int rest[]; }; // error: an array without a length must be the last
struct untyped { int x; 1; }; // error: expected a member's type
int huge = 999999999999999999999999999999999999999999; // error: the constant '999
void *label = &&nowhere; // error: a label's address can only be taken in a function
int block = ({ 1; }); // error: a statement expression must be in a function
