// error: 37:5: '__builtin_clz' takes 1 arguments, not 0
// error: 38:5: '__builtin_expect' must be called directly
// error: 39:5: '__builtin_complex' needs two arguments of one floating type
// error: 40:5: 'va_start' must be in a function with '...'
// error: 41:12: expected a 'va_list', not 'int'
// error: 42:5: 'va_arg' cannot take an argument of type 'struct empty'
// error: 43:5: the number of frames must be less than 65536
// error: 44:5: the second argument of '__builtin_longjmp' must be 1
// error: 45:5: '__builtin_cpu_supports' needs a string that names a feature that it knows
// error: 46:5: the kind of size must be from 0 to 3
// error: 47:5: this built-in needs an unsigned integer, not 'int'
// error: 48:5: checked arithmetic needs integers, and a result that is not '_Bool'
// error: 49:5: checked arithmetic needs integers, and a result that is not '_Bool'
// error: 50:5: a NaN whose payload is not a string literal is not supported
// error: 51:5: only a floating value can be classified, not 'int'
// error: 52:5: this comparison needs floating values
// error: 53:27: the condition of '__builtin_choose_expr' must be an integer constant
// error: 54:5: an atomic operation needs a pointer to an object, not 'int'
// error: 55:23: this argument must point to 'int'
// error: 56:25: a memory ordering must be an integer
// error: 57:5: this atomic operation needs an integer or a pointer, not 'double'
// error: 58:14: an output's constraint must start with '=' or '+'
// error: 59:16: an input's constraint cannot have '=' or '+'
// error: 60:21: an output of 'asm' must be an lvalue
// error: 61:19: an output of 'asm' cannot be read-only
// error: 62:16: a value of type 'struct large' does not fit in a register
// error: 63:16: an 'asm' operand of type '__int128' in registers is not supported
// error: 64:16: a bit-field cannot be a memory operand
// error: 65:5: this 'asm' has no operand named 'absent'
// error: 66:11: 'asm goto' with outputs is not supported

#include <stdarg.h>
struct empty;
struct large { int items[9]; };

void mistakes(int n, void **buffer, double real, _Bool truth, va_list list, struct large large, __int128 wide) {
    __builtin_clz();
    __builtin_expect;
    __builtin_complex(1, 2);
    va_start(list, n);
    va_arg(n, int);
    va_arg(list, struct empty);
    __builtin_frame_address(1 << 20);
    __builtin_longjmp(buffer, 2);
    __builtin_cpu_supports("telepathy");
    __builtin_object_size(buffer, 4);
    __builtin_clzg(n);
    __builtin_add_overflow(n, real, &n);
    __builtin_add_overflow(n, n, &truth);
    __builtin_nan((char *)buffer);
    __builtin_isnan(n);
    __builtin_isless(n, n);
    __builtin_choose_expr(n, 1, 2);
    __atomic_load_n(n, 0);
    __atomic_load(&n, &real, 0);
    __atomic_load_n(&n, buffer);
    __atomic_fetch_add(&real, 1, 0);
    asm("" : "r"(n));
    asm("" : : "=r"(n));
    asm("" : "=r"(n + 1));
    asm("" : "=r"(*(const int *)buffer));
    asm("" : : "r"(large));
    asm("" : : "r"(wide));
    asm("" : : "m"((struct { int bit : 1; }){0}.bit));
    asm("%[absent]" : : "r"(n));
    done: asm goto("" : "=r"(n) : : : done);
}
