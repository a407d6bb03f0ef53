// error: 24:13: this vector's size must be a power of two from 4 bytes to 1 GiB
// error: 25:45: a vector's size must be from 1 byte to 1 GiB
// error: 26:15: a vector cannot be made of '_Bool'
// error: 29:7: this operator cannot be applied to '__vector(4) int' and '__vector(4) float'
// error: 30:7: this operator cannot be applied to '__vector(4) float' and '__vector(4) float'
// error: 31:5: '!' cannot be applied to '__vector(4) int'
// error: 32:9: this 'long' may not fit in the vector's lanes of 'int'; cast it
// error: 33:9: this 'int' may not fit in the vector's lanes of 'short'; cast it
// error: 34:9: assigning '__vector(4) float' to '__vector(4) int' is not possible
// error: 35:5: '__vector(4) short' cannot be cast to '__vector(4) int'
// error: 36:5: a condition must be a number or a pointer, not '__vector(4) int'
// error: 37:23: this argument must be a vector, not 'int'
// error: 38:5: the vectors to be shuffled must have one type
// error: 39:26: the mask must be like '__vector(4) int'
// error: 40:5: the vectors to be shuffled must have lanes of one type
// error: 41:38: the two vectors have only 8 lanes
// error: 42:5: 'int' is not a vector with as many lanes as the argument
// error: 43:28: this is not the name of an operation on vectors
// error: 44:40: this vector must have 16 bytes

typedef int int4 __attribute__((vector_size(16)));
typedef float float4 __attribute__((vector_size(16)));
typedef short short4 __attribute__((vector_size(8)));
typedef int odd __attribute__((vector_size(12)));
typedef int none __attribute__((vector_size(0)));
typedef _Bool truths __attribute__((vector_size(16)));

void mistakes(int4 a, float4 f, short4 s, long wide) {
    a + f;
    f % f;
    !a;
    a + wide;
    s + 70000;
    a = f;
    (int4)s;
    a ? 1 : 2;
    __builtin_shuffle(1, a);
    __builtin_shuffle(a, f, a);
    __builtin_shuffle(a, s);
    __builtin_shufflevector(a, f, 0, 1);
    __builtin_shufflevector(a, a, 0, 8);
    __builtin_convertvector(a, int);
    __builtin_lathe_packed("frobnicate", a, a, 0);
    __builtin_lathe_packed("paddd", a, s, 0);
}
