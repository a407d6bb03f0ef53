// error: 12:16: too few arguments: the function takes 2, not 1
// error: 13:16: too many arguments: the function takes 2, not 3
// error: 14:23: passing 'struct record' as argument 2, which is 'int', is not possible
// error: 15:20: passing 'void' as argument 1, which is 'int', is not possible
// error: 16:16: a value of type 'struct record' cannot be called
// error: 17:22: returning 'struct record' from a function that returns 'int' is not possible
// error: 18:44: 'va_start' must be in a function with '...'

struct record { int member; } record;
int two(int, int);
void nothing(void);
void a(void) { two(1); }
void b(void) { two(1, 2, 3); }
void c(void) { two(1, record); }
void d(void) { two(nothing(), 2); }
void e(void) { record(); }
int f(void) { return record; }
void g(int last) { __builtin_va_list list; __builtin_va_start(list, last); }
