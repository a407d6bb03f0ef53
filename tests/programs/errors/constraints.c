// error: 52:25: '_Alignas' cannot be used on a typedef
// error: 53:18: '_Alignas' cannot be used on a function
// error: 54:40: '_Alignas' cannot be used on a parameter
// error: 55:31: '_Alignas' cannot be used on a bit-field
// error: 56:17: '_Alignas' cannot lower the alignment of 'int'
// error: 57:10: 'struct absent' has no alignment
// error: 58:16: '_Alignas' cannot be used in a type name
// error: 59:41: '_Alignas' cannot be used on a 'register' variable
// error: 60:27: a typedef cannot be thread-local
// error: 61:1: '_Atomic' needs an unqualified type, not 'const int'
// error: 62:1: 'int[2]' cannot be atomic
// error: 63:17: 'restrict' needs a pointer to an object, not 'void (*)(void)'
// error: 64:5: 'static' and qualifiers in '[]' are only for the first '[]' of a parameter
// error: 65:16: 'static' and qualifiers in '[]' are only for the first '[]' of a parameter
// error: 66:26: 'static' in '[]' needs a length
// error: 67:5: '[*]' is only for a parameter in a prototype
// error: 68:18: '[*]' is only for a parameter in a prototype
// error: 69:21: 'void' as the only parameter cannot have a qualifier or a storage class
// error: 70:14: the only storage class for a parameter is 'register'
// error: 71:13: a type name cannot have a storage class
// error: 72:24: a type name cannot have an inferred type or a function specifier
// error: 73:1: these specifiers need a name to declare
// error: 74:33: conflicting types for 'list': here it is 'int[2]'
// error: 75:21: a 'for' can only declare automatic variables
// error: 76:24: a declaration cannot stand here in place of a statement
// error: 77:21: redeclaration of 'x'
// error: 78:14: 'y' is not a parameter
// error: 79:21: this jump enters a statement expression
// error: 80:33: this jump enters a statement expression
// error: 81:16: 'fallthrough' is not in a switch
// error: 82:16: a function declared in a block cannot be 'static'
// error: 83:1: a function can only be 'static' or 'extern'
// error: 84:1: a function definition cannot be a typedef or 'constexpr'
// error: 85:15: a function cannot return the incomplete type 'struct absent'
// error: 86:15: the size in the type of 'variable' must be constant here
// error: 87:28: the size of the static variable 'array' must be constant
// error: 88:22: a computed goto needs a pointer
// error: 89:26: an external declaration follows a 'static' one of 'internal'
// error: 90:38: all declarations or none must be thread-local, for 'shared'
// error: 91:29: the prototype gives another type to 'x'
// error: 92:5: this array is too large
// error: 93:69: only a static object can have an initialiser for its flexible array member
// error: 94:13: a variable whose type is inferred needs a plain name and an initialiser
// error: 96:17: a flexible array member inside another object cannot be initialised
// error: 97:27: a variable-length array cannot have an initialiser other than '{}'
// error: 98:39: 'typeof' cannot be applied to a bit-field
// error: 99:33: duplicate label 'twice'
// error: 100:25: a nested function is not supported
// error: 95:15: 'never_completed' has the incomplete type 'struct absent'
// help: put it in braces

_Alignas(8) typedef int aligned_type;
_Alignas(8) void aligned_function(void);
void aligned_parameter(_Alignas(8) int parameter);
struct bits { _Alignas(8) int field : 3; };
_Alignas(1) int lowered;
_Alignas(struct absent) int unknown;
int in_cast = (_Alignas(8) int)1;
void a(void) { register _Alignas(8) int variable; }
_Thread_local typedef int per_thread;
_Atomic(const int) qualified;
_Atomic(int[2]) array;
void (*restrict function)(void);
int outside[static 2];
void inner(int array[2][const 2]);
void no_length(int array[static]);
int unspecified[*];
void defined(int array[*]) {}
void qualified_void(const void);
void storage(static int parameter);
int cast = (static int)1;
int specifier = sizeof(inline int);
inline struct tag;
typedef int list[]; typedef int list[2];
void b(void) { for (static int i;;) {} }
void c(int x) { if (x) int y; }
int d(x) int x; int x; { return x; }
int e(x) int y; { return x; }
void f(void) { goto inside; ({ inside: 0; }); }
void g(int x) { switch (x) { ({ case 1: 0; }); } }
void h(void) { __attribute__((fallthrough)); }
void i(void) { static int function(void); }
register int automatic_function(void);
typedef int defined_type(void) {}
struct absent returns_incomplete(void) {}
int size; int variable[size];
void j(int n) { static int array[n]; }
void k(void) { goto *1.5; }
static int internal; int internal;
extern int shared; _Thread_local int shared;
int l(int); int l(x) double x; { return 0; }
int huge[1L << 62];
struct flexible { int n, items[]; }; void m(void) { struct flexible local = {1, {2}}; }
__auto_type uninitialised;
struct absent never_completed;
struct flexible nested[] = {{1, {2}}};
void n(int length) { char rows[][length] = {""}; }
struct bits fields; __typeof__(fields.field) from_bit_field;
void o(void) { __label__ twice, twice; }
void p(void) { auto int nested(void); }
