// error: 6:23: a nested function is not supported
// error: 7:38: a variable-length array in a structure or union is not supported
// error: 8:1: '_Decimal64' is not supported
// error: 9:22: the built-in function '__builtin_apply_args' is not supported

int outer(void) { int inner(void) { return 1; } return 0; }
void member(int size) { struct { int items[size]; } record; }
_Decimal64 decimal;
void builtin(void) { __builtin_apply_args(); }
