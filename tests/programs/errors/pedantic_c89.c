// flags: -std=gnu89 -pedantic-errors
// error: 29:6: ISO C does not allow 'long long' before C99
// error: 31:1: ISO C does not allow '_Bool' before C99
// error: 32:1: ISO C does not allow '_Alignas' before C11
// error: 33:1: ISO C does not allow '__int128'
// error: 34:7: ISO C does not allow a repeated qualifier before C99
// error: 35:5: ISO C does not allow an array of length zero
// error: 35:13: ISO C does not allow a ';' by itself outside a function
// error: 36:8: ISO C does not allow a structure or union without named members
// error: 37:30: ISO C does not allow a flexible array member before C99
// error: 38:17: ISO C does not allow an array of structures that have a flexible array member
// error: 39:20: ISO C does not allow an anonymous structure or union before C11
// error: 40:6: ISO C does not allow the use of an enumeration before its definition
// error: 41:21: ISO C does not allow a comma after the last enumerator before C99
// error: 42:14: ISO C does not allow an enumerator outside the range of 'int' before C23
// error: 43:14: ISO C does not allow an enumeration with an underlying type before C23
// error: 44:22: ISO C does not allow a designator before C99
// error: 44:45: ISO C does not allow an empty initialiser before C23
// error: 45:31: ISO C does not allow a repeated typedef before C11
// error: 46:17: ISO C does not allow an unnamed parameter in a definition before C23
// error: 48:9: ISO C does not allow a variable-length array before C99
// error: 50:5: ISO C does not allow a declaration after a statement before C99
// error: 50:16: ISO C does not allow a compound literal before C99
// error: 51:10: ISO C does not allow a declaration in 'for' before C99
// error: 52:25: ISO C does not allow a range of cases
// error: 53:9: ISO C does not allow a statement expression
// error: 55:1: ISO C does not allow a label that no statement follows before C23

long long wide;
__extension__ long long excused;
_Bool truth;
_Alignas(8) int aligned;
__int128 wider;
const const int twice;
int none[0];;
struct empty {};
struct flexible { int n; int items[]; };
struct flexible several[2];
struct anonymous { union { int x; }; };
enum later *forward;
enum trailing { LAST, };
enum large { LARGE = 0x80000000 };
enum typed : char { TYPED };
int designated[2] = {[1] = 1}, nothing[2] = {};
typedef int same; typedef int same;
void unnamed(int) {}
void f(int n) {
    int variable[n];
    n++;
    int late = (int){1};
    for (int i = 0; i < n; i++) {}
    switch (n) { case 1 ... 2: ; }
    n = ({ 1; });
end:
}
