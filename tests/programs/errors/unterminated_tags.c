// error: 5:22: expected ';' before 'static'
// error: 7:22: expected ';' before 'typedef'
// error: 9:26: expected ';' before 'static'

struct one { int a; }
static const int first = 1;
struct two { int a; }
typedef unsigned count;
typedef struct { int a; }
static count second = first;
