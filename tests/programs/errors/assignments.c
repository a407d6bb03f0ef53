// error: 14:22: cannot assign to something of the read-only type 'const int'
// error: 15:21: cannot assign to something of the read-only type 'const int'
// error: 16:22: cannot assign to something of the array type 'int[2]'
// error: 17:28: only an object can be assigned to, and this is a value
// error: 18:23: cannot assign to something of the partly read-only type 'struct partly'
// error: 19:24: assigning 'struct partly' to 'struct other' is not possible
// error: 20:26: assigning 'double' to 'int *' is not possible
// error: 21:30: only an object can be assigned to, and this is a value

const int fixed;
int array[2], *pointer;
struct partly { const int member; } partly;
struct other { int member; } other;
void a(void) { fixed = 1; }
void b(void) { fixed++; }
void c(void) { array = pointer; }
void d(void) { pointer + 1 = pointer; }
void e(void) { partly = partly; }
void f(void) { other = partly; }
void g(void) { pointer = 1.5; }
void h(void) { (long)pointer = 0; }
