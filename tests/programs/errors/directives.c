// error: 12:2: invalid preprocessing directive '#unknown'
// error: 13:9: macro names must be identifiers
// error: 14:21: duplicate macro parameter 'a'
// error: 15:23: '#' is not followed by a macro parameter
// error: 16:16: '##' cannot appear at either end of a macro's body
// error: 17:1: #error stop here
// error: 18:1: this directive has no '#if'
// error: 19:8: expected a value in the condition, found the end of the line
// error: 21:7: division by zero in the condition
// error: 23:1: this conditional has no '#endif'

#unknown
#define 1
#define repeated(a, a)
#define stringized(a) #b
#define pasted ## a
#error stop here
#else
#if 1 +
#endif
#if 1 / 0
#endif
#ifdef open
