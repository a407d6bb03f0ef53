// flags: -E -Wall
#define // error: macro name is missing
#define 1 // error: macro names must be identifiers
#define defined // error: 'defined' cannot be used as a macro name
#define A(a, a) // error: duplicate
#define B(1) // error: expected
#define C(a b) // error: expected ')' to end the macro's parameters
#define D(a) #b // error: '#' is not followed by a macro parameter
#define E(...) __VA_OPT__(__VA_OPT__()) // error: '__VA_OPT__' cannot be nested
#define F(...) __VA_OPT__ // error: '__VA_OPT__' must be followed by tokens in parentheses
#define G ## a // error: '##' cannot appear at either end
#define JOIN(a, b) a##b
#define TWICE 1
#define TWICE 2 // warning: 'TWICE' redefined [-Wmacro-redefined]
JOIN(+, -) // error: pasting '+' and '-' does not give one token
JOIN(1) // error: macro 'JOIN' takes 2 arguments, but got 1
#frob // error: invalid preprocessing directive '#frob'
#assert a(b) // error: '#assert' is not supported
#error stop // error: #error stop
#warning look // warning: #warning look [-Wcpp]
#pragma GCC error "stop" // error: stop
#pragma GCC warning "look" // warning: look
#pragma push_macro(A) // error: this pragma needs a string literal
_Pragma(1) // error: '_Pragma' takes a string literal
#line x // error: expected a line number
#line 1 x // error: expected a file name in quotes
#endif // error: this directive has no '#if'
#if // error: expected a value in the condition, found the end of the line
#elif 1 2 // error: expected an operator
#elif (1 // error: expected ')'
#elif 1 / 0 // error: division by zero in the condition
#elif 1.0 // error: expected an integer of at most 64 bits
#elif '' // error: expected a character
#elif defined 1 // error: expected a macro name after 'defined'
#elif __has_builtin() // error: expected an identifier
#elif __has_include // error: expected '(' after '__has_include'
#else
#else // error: only '#endif' may follow '#else'
#endif text // warning: extra tokens at the end of the directive [-Wendif-labels]
#if 1 // error: this conditional has no '#endif'
