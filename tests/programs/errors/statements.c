// error: 10:16: 'break' is not in a loop or a switch
// error: 11:47: 'continue' is not in a loop
// error: 12:16: 'case' is not in a switch
// error: 13:46: duplicate case value 1
// error: 14:47: a switch can have only one 'default'
// error: 15:43: a case label must be an integer constant
// error: 16:32: a switch needs an integer, not 'double'
// error: 17:25: this jump enters the scope of a variable-length array

void a(void) { break; }
void b(int value) { switch (value) { default: continue; } }
void c(void) { case 1:; }
void d(int value) { switch (value) { case 1: case 2 - 1:; } }
void e(int value) { switch (value) { default: default:; } }
void f(int value) { switch (value) { case value:; } }
void g(double value) { switch (value) {} }
void h(int size) { goto inside; { int array[size]; inside:; } }
