// error: 11:13: the initialiser of a static object must be constant
// error: 12:13: the initialiser of a static object must be constant
// error: 13:19: this index is outside 'int[2]'
// error: 14:36: no member named 'other' in 'struct <unnamed>'
// error: 15:35: an index cannot designate a part of 'struct <unnamed>'
// error: 16:19: an array's initialiser must be in braces, or a string of its type
// error: 17:49: the initialiser of a static object must be constant
// error: 18:24: a variable-length array cannot have an initialiser

int variable, function(void);
int reads = variable;
int calls = function();
int outside[2] = {[2] = 1};
struct { int member; } unknown = {.other = 1};
struct { int member; } indexed = {[0] = 1};
int unbraced[2] = 1;
void a(void) { int local; static int *address = &local; }
void b(int size) { int array[size] = {1}; }
