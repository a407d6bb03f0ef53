// error: 7:29: expected an expression before ';'
// error: 8:29: expected ')' before ';'
// error: 9:19: 'else' has no 'if' before it
// error: 10:26: expected 'while' before 'until'
// error: 11:5: expected a name before '5th'

int first(void) { return 1 +; }
int second(void) { return (1; }
int third(void) { else return 1; }
int fourth(void) { do {} until (1); }
int 5th;
