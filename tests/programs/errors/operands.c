// error: 24:23: this operator cannot be applied to 'struct record' and 'int'
// error: 25:21: this operator cannot be applied to 'double' and 'int'
// error: 26:24: this operator cannot be applied to 'int *' and 'int *'
// error: 27:16: '*' cannot be applied to 'double'
// error: 28:16: a bit-field has no address
// error: 29:16: '&' needs an object or a function
// error: 30:22: '->' needs a pointer, not 'struct record'
// error: 31:23: a subscript must be an integer, not 'double'
// error: 32:16: 'struct record' cannot be cast to 'int'
// error: 33:16: 'int *' cannot be cast to 'double'
// error: 34:20: a condition must be a number or a pointer, not 'struct record'
// error: 35:26: this operator cannot be applied to 'void' and 'int'
// error: 36:16: the incomplete type 'struct absent' has no size or alignment
// error: 37:16: 'sizeof' cannot be applied to a bit-field
// error: 38:35: the register variable 'fast' has no address
// error: 39:18: this operator cannot be applied to 'struct record' and 'int'
// error: 40:16: this '_Generic' has no association for 'double'
// help: did you mean '.'?

struct record { int field : 3; } record;
int *pointer;
double real;
void nothing(void);
void a(void) { record + 1; }
void b(void) { real % 2; }
void c(void) { pointer + pointer; }
void d(void) { *real; }
void e(void) { &record.field; }
void f(void) { &1; }
void g(void) { record->field; }
void h(void) { pointer[real]; }
void i(void) { (int)record; }
void j(void) { (double)pointer; }
void k(void) { if (record) {} }
void l(void) { nothing() + 1; }
void m(void) { sizeof(struct absent); }
void n(void) { sizeof record.field; }
void o(void) { register int fast; &fast; }
void p(void) { 1 ? record : 1; }
void q(void) { _Generic(real, int: 1); }
