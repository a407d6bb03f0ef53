// error: 14:5: redefinition of 'object'
// error: 16:6: conflicting types for 'differs'
// error: 18:12: a 'static' declaration follows an external one of 'external'
// error: 20:8: redefinition of 'tag'
// error: 21:7: another kind of type already has the tag 'tag'
// error: 22:28: duplicate member 'member'
// error: 23:14: redeclaration of 'same'
// error: 25:6: redefinition of 'body'
// error: 26:30: redeclaration of 'one'
// error: 27:28: redeclaration of 'one'
// error: 28:27: duplicate label 'here'

int object = 1;
int object = 2;
long differs(int);
long differs(long);
int external;
static int external;
struct tag { int member; };
struct tag { int member; };
union tag *other_kind;
struct twice { int member, member; };
enum { same, same };
void body(void) {}
void body(void) {}
void parameters(int one, int one);
void locals(int one) { int one; }
void labels(void) { here: here:; }
