// error: 18:1: these type specifiers do not make a type
// error: 19:1: these type specifiers do not make a type
// error: 20:8: a declaration can have only one storage class
// error: 21:1: 'auto' and 'register' are for variables in a function
// error: 22:27: 'variable' has the incomplete type 'void'
// error: 23:15: 'incomplete' has the incomplete type 'struct absent'
// error: 24:14: an array's length cannot be negative
// error: 25:16: an array's length must be an integer, not 'double'
// error: 26:5: a function cannot return 'int[2]'
// error: 27:5: an array cannot have elements of the function type 'int (void)'
// error: 28:21: 'void' must be the only parameter, and have no name
// error: 29:1: 'restrict' needs a pointer to an object, not 'int'
// error: 30:10: an alignment must be a power of two up to 268435456, not 3
// error: 31:1: static assertion failed: int is short
// error: 32:13: 'initialised' cannot have an initialiser
// error: 33:43: a thread-local variable in a function must be 'static' or 'extern'

short long mixed;
unsigned float signless;
static extern int two_classes;
auto int at_file_scope;
void nothing(void) { void variable; }
struct absent incomplete = {1};
int negative[-1];
int fractional[1.5];
int returns_array(void)[2];
int array_of_functions[2](void);
int later_void(int, void);
restrict int not_pointer;
_Alignas(3) int odd;
_Static_assert(sizeof(int) == 2, "int is short");
typedef int initialised = 1;
void per_thread(void) { _Thread_local int variable; }
