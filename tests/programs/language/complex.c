// C17 6.3.1.6 and annex G: complex arithmetic, and how complex values are passed.
#include "support/check.h"
#include <complex.h>

static float complex square_float(float complex z) { return z * z; }
static double complex square(double complex z) { return z * z; }
static long double complex square_long(long double complex z) { return z * z; }

double complex constant = (1 + 2 * I) * (3 - I);
int are_equal = (float complex)0.5 == 0.5;

int main(void) {
    double complex z = OPAQUE(1.0) + 2 * I;
    CHECK(square(z) == -3 + 4 * I && square_float(z) == -3 + 4 * I && square_long(z) == -3 + 4 * I);
    CHECK(constant == 5 + 5 * I && constant / z == 3 - I && are_equal);
    CHECK(-z == -1 - 2 * I && conj(z) == 1 - 2 * I && 1 - z == -2 * I && z / 2 == 0.5 + I);
    CHECK((int)z == 1 && (_Bool)(z - 1) && !(z - z) && z != 1);
    z *= z;
    __imag__ z += 1;
    CHECK(creal(z) == -3 && cimag(z) == 5);
    CHECK(__builtin_isinf(creal(CMPLX(OPAQUE(1.0) / 0, OPAQUE(0.0) / 0) * z)));
}
