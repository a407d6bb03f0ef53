// flags: -std=c23
// error: 24:15: 'uninitialised' is 'constexpr' and needs an initialiser
// warning: 25:34: this constant does not fit in 'unsigned char' [-Woverflow]
// error: 25:34: 'unsigned char' cannot hold this value exactly
// error: 26:31: 'unsigned int' cannot hold this value exactly
// error: 27:27: 'float' cannot hold this value exactly
// error: 28:27: 'int' cannot hold this value exactly
// error: 29:38: a 'constexpr' pointer must be null
// error: 30:24: 'constexpr' cannot be used with the type 'volatile int'
// error: 31:1: 'constexpr' cannot be used with this storage class
// error: 32:38: the initialiser of a static object must be constant
// error: 33:47: cannot assign to something of the read-only type 'const int'
// error: 34:8: a parameter's type cannot be inferred
// error: 35:35: 'struct pair' is defined again with other contents
// error: 36:36: 'enum colour' is defined again with other contents
// error: 37:36: 'enum shape' is defined again with other contents
// error: 38:25: 'enum small' was declared with another underlying type
// error: 39:41: the value of 'BEYOND' does not fit its enumeration
// error: 40:13: an enumeration cannot have the underlying type 'double'
// error: 41:6: no integer type holds all the values of this enumeration
// error: 42:17: a compound literal cannot have this storage class here
// error: 43:26: too many arguments: the function takes 0, not 1

constexpr int uninitialised;
constexpr unsigned char narrow = 256;
constexpr unsigned negative = -1;
constexpr float rounded = 0.1;
constexpr int from_real = 1.0;
int object; constexpr int *pointer = &object;
constexpr volatile int changing = 1;
extern constexpr int external = 1;
void a(int n) { constexpr int late = n; }
void b(void) { constexpr int fixed = 1; fixed = 2; }
void c(auto parameter);
struct pair { int x, y; }; struct pair { int x, z; };
enum colour { RED }; enum colour { RED = 1 };
enum shape { ROUND, SQUARE }; enum shape { ROUND };
enum small : char; enum small : int { ONE };
enum byte : unsigned char { LAST = 255, BEYOND };
enum real : double { HALF };
enum wide { LOW = -1, HIGH = 0xffffffffffffffff };
void d(void) { (extern int){1}; }
void e(); void f(void) { e(1); }
