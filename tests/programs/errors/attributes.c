// error: 10:22: the attribute 'section' needs an argument
// error: 11:33: a visibility is "default", "hidden", "protected" or "internal"
// error: 12:45: the cleanup 'b' is not a function
// error: 13:28: a priority must be from 0 to 65535
// error: 14:7: this mode does not suit the type 'float'
// error: 15:27: the mode 'XX' is not supported
// error: 16:52: the size of an array's element must be a multiple of its alignment
// error: 17:15: a global register variable is not supported

int a __attribute__((section));
int b __attribute__((visibility("secret")));
void c(void) { int x __attribute__((cleanup(b))); }
__attribute__((constructor(70000))) void d(void);
float e __attribute__((mode(QI)));
int f __attribute__((mode(XX)));
typedef int wide __attribute__((aligned(8))); wide g[2];
register long h __asm__("r12");
