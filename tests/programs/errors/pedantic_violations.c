// flags: -std=c17 -pedantic-errors
// error: 18:1: this declaration declares nothing
// error: 19:12: only a function can be 'inline'
// error: 20:12: 'main' cannot be 'inline'
// error: 21:5: only a definition can list parameters without types
// error: 22:19: '...' needs a parameter before it, until C23
// error: 23:18: this declaration declares no member
// error: 23:32: the last member has no ';'
// error: 24:21: too many initialisers for 'int[1]'
// error: 25:16: this string is too long for 'char[2]'
// error: 27:22: 'return' has no value in a function that returns 'int'
// error: 28:24: 'return' has a value in a function that returns 'void'
// error: 29:9: the type of 'a' defaults to 'int'
// error: 30:26: implicit declaration of function 'strlen'
// error: 26:39: an inline function that is not 'static' cannot have a static variable
// help: 'strlen' is declared in <string.h>; add '#include <string.h>'

int;
inline int variable;
inline int main(void);
int names(a, b);
int only_ellipsis(...);
struct members { int; int last };
int excess[1] = {1, 2};
char text[2] = "long";
inline int counter(void) { static int count; return count++; }
int no_value(void) { return; }
void has_value(void) { return 1; }
int old(a) { return a; }
int calls(void) { return strlen("text"); }
