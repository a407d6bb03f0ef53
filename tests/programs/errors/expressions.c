// error: 32:1: a '_BitInt' of more than 128 bits is not supported
// error: 33:10: a '_BitInt' needs at least one bit besides its sign
// error: 36:9: assigning 'nullptr_t' to 'int' is not possible
// error: 37:12: assigning 'int *' to 'nullptr_t' is not possible
// error: 38:5: 'nullptr_t' cannot be cast to 'long'
// error: 39:5: '*' cannot be applied to 'nullptr_t'
// error: 40:13: this operator cannot be applied to 'nullptr_t' and 'int'
// error: 41:7: this operator cannot be applied to 'int *' and 'nullptr_t'
// error: 42:10: this operator cannot be applied to 'nullptr_t' and 'int'
// error: 43:13: assigning 'struct point *' to 'struct point' is not possible
// error: 44:16: assigning 'struct point' to 'struct point *' is not possible
// error: 45:33: the register variable 'fast' has no address
// error: 46:9: expected an expression, but 'number' is a type
// error: 47:17: an association needs a complete type of fixed size, not 'void'
// error: 48:25: this '_Generic' already has an association for this type
// error: 49:46: this is the second association that matches
// error: 50:5: a 'u8' character constant must be one byte of UTF-8
// error: 51:5: '\x' needs a hexadecimal digit
// error: 52:5: this universal character name is not valid
// error: 53:10: strings with different prefixes cannot be joined
// error: 54:5: a '_BitInt' of more than 128 bits is not supported
// error: 55:24: arithmetic needs the size of the incomplete type 'struct absent'
// error: 56:6: '[]' cannot be applied to 'int'
// error: 57:10: '++' cannot be applied to 'struct point'
// error: 58:13: '[]' cannot be applied to 'void (*)(int, int *, nullptr_t, struct point, struct point *, int (*)[3])'
// help: did you mean to dereference it with '*'?
// help: did you mean to take its address with '&'?
// flags: -std=c23

struct point { int x; };
typedef int number;
_BitInt(129) too_wide;
unsigned _BitInt(0) too_narrow;

void mistakes(int n, int *p, typeof(nullptr) null, struct point point, struct point *to_point, int (*rows)[3]) {
    n = nullptr;
    null = p;
    (long)nullptr;
    *nullptr;
    nullptr + 1;
    p < nullptr;
    null == 1;
    point = to_point;
    to_point = point;
    register struct point fast; &fast.x;
    n + number;
    _Generic(n, void: 1, default: 2);
    _Generic(n, int: 1, signed: 2);
    _Generic((int (*)[])rows, int (*)[3]: 1, int (*)[4]: 2);
    u8'é';
    "\xg";
    "\ud800";
    u"a" L"b";
    0xffffffffffffffffffffffffffffffffwb;
    (struct absent *)p + 1;
    n[n];
    point++;
    mistakes[0];
}
