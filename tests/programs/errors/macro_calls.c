// error: 7:1: macro 'pair' takes 2 arguments, but got 1
// error: 8:5: pasting '*' and 'pointer' does not give one token
// error: 9:1: unterminated call of macro 'pair'

#define pair(a, b) a b
#define join(a, b) a ## b
pair(1)
int join(*, pointer);
pair(int,
