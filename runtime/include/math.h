/* Mathematics (C17 7.12). */
#ifndef _MATH_H
#define _MATH_H

#include <features.h>

typedef float float_t;
typedef double double_t;

#define HUGE_VAL (__builtin_huge_val())
#define HUGE_VALF (__builtin_huge_valf())
#define HUGE_VALL (__builtin_huge_vall())
#define INFINITY (__builtin_inff())
#define NAN (__builtin_nanf(""))

#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define FP_ILOGB0 (-2147483647 - 1)
#define FP_ILOGBNAN (-2147483647 - 1)

#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#define math_errhandling MATH_ERRNO

#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf_sign(x)
#define isnan(x) __builtin_isnan(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)

double acos(double); float acosf(float); long double acosl(long double);
double asin(double); float asinf(float); long double asinl(long double);
double atan(double); float atanf(float); long double atanl(long double);
double cos(double); float cosf(float); long double cosl(long double);
double sin(double); float sinf(float); long double sinl(long double);
double tan(double); float tanf(float); long double tanl(long double);
double cosh(double); float coshf(float); long double coshl(long double);
double sinh(double); float sinhf(float); long double sinhl(long double);
double tanh(double); float tanhf(float); long double tanhl(long double);
double exp(double); float expf(float); long double expl(long double);
double log(double); float logf(float); long double logl(long double);
double log10(double); float log10f(float); long double log10l(long double);
double sqrt(double); float sqrtf(float); long double sqrtl(long double);
double ceil(double); float ceilf(float); long double ceill(long double);
double floor(double); float floorf(float); long double floorl(long double);
double fabs(double); float fabsf(float); long double fabsl(long double);
double atan2(double, double); float atan2f(float, float); long double atan2l(long double, long double);
double pow(double, double); float powf(float, float); long double powl(long double, long double);
double fmod(double, double); float fmodf(float, float); long double fmodl(long double, long double);
double ldexp(double, int); float ldexpf(float, int); long double ldexpl(long double, int);
double frexp(double, int *); float frexpf(float, int *); long double frexpl(long double, int *);
double modf(double, double *); float modff(float, float *); long double modfl(long double, long double *);

#ifdef __WITH_C99
double acosh(double); float acoshf(float); long double acoshl(long double);
double asinh(double); float asinhf(float); long double asinhl(long double);
double atanh(double); float atanhf(float); long double atanhl(long double);
double exp2(double); float exp2f(float); long double exp2l(long double);
double expm1(double); float expm1f(float); long double expm1l(long double);
double log1p(double); float log1pf(float); long double log1pl(long double);
double log2(double); float log2f(float); long double log2l(long double);
double logb(double); float logbf(float); long double logbl(long double);
double cbrt(double); float cbrtf(float); long double cbrtl(long double);
double erf(double); float erff(float); long double erfl(long double);
double erfc(double); float erfcf(float); long double erfcl(long double);
double lgamma(double); float lgammaf(float); long double lgammal(long double);
double tgamma(double); float tgammaf(float); long double tgammal(long double);
double nearbyint(double); float nearbyintf(float); long double nearbyintl(long double);
double rint(double); float rintf(float); long double rintl(long double);
double round(double); float roundf(float); long double roundl(long double);
double trunc(double); float truncf(float); long double truncl(long double);
double hypot(double, double); float hypotf(float, float); long double hypotl(long double, long double);
double remainder(double, double); float remainderf(float, float); long double remainderl(long double, long double);
double copysign(double, double); float copysignf(float, float); long double copysignl(long double, long double);
double nextafter(double, double); float nextafterf(float, float); long double nextafterl(long double, long double);
double fdim(double, double); float fdimf(float, float); long double fdiml(long double, long double);
double fmax(double, double); float fmaxf(float, float); long double fmaxl(long double, long double);
double fmin(double, double); float fminf(float, float); long double fminl(long double, long double);
double nexttoward(double, long double);
float nexttowardf(float, long double);
long double nexttowardl(long double, long double);
double scalbn(double, int); float scalbnf(float, int); long double scalbnl(long double, int);
double scalbln(double, long); float scalblnf(float, long); long double scalblnl(long double, long);
double remquo(double, double, int *);
float remquof(float, float, int *);
long double remquol(long double, long double, int *);
int ilogb(double); int ilogbf(float); int ilogbl(long double);
long lrint(double); long lrintf(float); long lrintl(long double);
long lround(double); long lroundf(float); long lroundl(long double);
long long llrint(double); long long llrintf(float); long long llrintl(long double);
long long llround(double); long long llroundf(float); long long llroundl(long double);
double nan(const char *); float nanf(const char *); long double nanl(const char *);
double fma(double, double, double);
float fmaf(float, float, float);
long double fmal(long double, long double, long double);
#endif

#ifdef __WITH_C23
double exp10(double); float exp10f(float); long double exp10l(long double);
double roundeven(double); float roundevenf(float); long double roundevenl(long double);
double nextup(double); float nextupf(float); long double nextupl(long double);
double nextdown(double); float nextdownf(float); long double nextdownl(long double);
long llogb(double); long llogbf(float); long llogbl(long double);
double fmaximum(double, double); float fmaximumf(float, float); long double fmaximuml(long double, long double);
double fmaximum_num(double, double);
float fmaximum_numf(float, float);
long double fmaximum_numl(long double, long double);
double fmaximum_mag(double, double);
float fmaximum_magf(float, float);
long double fmaximum_magl(long double, long double);
double fmaximum_mag_num(double, double);
float fmaximum_mag_numf(float, float);
long double fmaximum_mag_numl(long double, long double);
double fminimum(double, double); float fminimumf(float, float); long double fminimuml(long double, long double);
double fminimum_num(double, double);
float fminimum_numf(float, float);
long double fminimum_numl(long double, long double);
double fminimum_mag(double, double);
float fminimum_magf(float, float);
long double fminimum_magl(long double, long double);
double fminimum_mag_num(double, double);
float fminimum_mag_numf(float, float);
long double fminimum_mag_numl(long double, long double);
int __issignaling(double); int __issignalingf(float); int __issignalingl(long double);

#define FP_LLOGB0 (-__LONG_MAX__ - 1)
#define FP_LLOGBNAN (-__LONG_MAX__ - 1)
#define issignaling(x) _Generic((x), float: __issignalingf, long double: __issignalingl, default: __issignaling)(x)
#define issubnormal(x) (fpclassify(x) == FP_SUBNORMAL)
#define iszero(x) (fpclassify(x) == FP_ZERO)
#endif

/* Many older programs define these names themselves, so _GNU_SOURCE alone does not declare them. */
#if __STDC_VERSION__ > 201710L
double sinpi(double); float sinpif(float); long double sinpil(long double);
double cospi(double); float cospif(float); long double cospil(long double);
double tanpi(double); float tanpif(float); long double tanpil(long double);
double asinpi(double); float asinpif(float); long double asinpil(long double);
double acospi(double); float acospif(float); long double acospil(long double);
double atanpi(double); float atanpif(float); long double atanpil(long double);
double exp2m1(double); float exp2m1f(float); long double exp2m1l(long double);
double exp10m1(double); float exp10m1f(float); long double exp10m1l(long double);
double logp1(double); float logp1f(float); long double logp1l(long double);
double log2p1(double); float log2p1f(float); long double log2p1l(long double);
double log10p1(double); float log10p1f(float); long double log10p1l(long double);
double rsqrt(double); float rsqrtf(float); long double rsqrtl(long double);
double atan2pi(double, double); float atan2pif(float, float); long double atan2pil(long double, long double);
double powr(double, double); float powrf(float, float); long double powrl(long double, long double);
double pown(double, long long); float pownf(float, long long); long double pownl(long double, long long);
#endif

#if defined __WITH_GNU || defined __STDC_WANT_IEC_60559_EXT__ || defined __STDC_WANT_IEC_60559_BFP_EXT__
double getpayload(const double *); float getpayloadf(const float *); long double getpayloadl(const long double *);
int setpayload(double *, double); int setpayloadf(float *, float); int setpayloadl(long double *, long double);
int setpayloadsig(double *, double); int setpayloadsigf(float *, float); int setpayloadsigl(long double *, long double);
int totalorder(const double *, const double *);
int totalorderf(const float *, const float *);
int totalorderl(const long double *, const long double *);
int totalordermag(const double *, const double *);
int totalordermagf(const float *, const float *);
int totalordermagl(const long double *, const long double *);
double fmaxmag(double, double); float fmaxmagf(float, float); long double fmaxmagl(long double, long double);
double fminmag(double, double); float fminmagf(float, float); long double fminmagl(long double, long double);
#endif

#ifdef __WITH_GNU
void sincos(double, double *, double *);
void sincosf(float, float *, float *);
void sincosl(long double, long double *, long double *);

#define M_El 2.718281828459045235360287471352662498L
#define M_LOG2El 1.442695040888963407359924681001892137L
#define M_LOG10El 0.434294481903251827651128918916605082L
#define M_LN2l 0.693147180559945309417232121458176568L
#define M_LN10l 2.302585092994045684017991454684364208L
#define M_PIl 3.141592653589793238462643383279502884L
#define M_PI_2l (M_PIl / 2)
#define M_PI_4l (M_PIl / 4)
#define M_1_PIl 0.318309886183790671537767526745028724L
#define M_2_PIl (2 * M_1_PIl)
#define M_2_SQRTPIl 1.128379167095512573896158903121545172L
#define M_SQRT2l 1.414213562373095048801688724209698079L
#define M_SQRT1_2l (M_SQRT2l / 2)
#endif

#if defined __WITH_BSD || defined _XOPEN_SOURCE
double j0(double); double j1(double); double jn(int, double);
double y0(double); double y1(double); double yn(int, double);

#define MAXFLOAT __FLT_MAX__
#endif

#ifdef __WITH_BSD
float j0f(float); long double j0l(long double);
float j1f(float); long double j1l(long double);
float y0f(float); long double y0l(long double);
float y1f(float); long double y1l(long double);
float jnf(int, float); long double jnl(int, long double);
float ynf(int, float); long double ynl(int, long double);
int finite(double); int finitef(float); int finitel(long double);
int (isinf)(double); int isinff(float); int isinfl(long double);
int (isnan)(double); int isnanf(float); int isnanl(long double);
double gamma(double); float gammaf(float); long double gammal(long double);
double significand(double); float significandf(float); long double significandl(long double);
double drem(double, double); float dremf(float, float); long double dreml(long double, long double);
double scalb(double, double); float scalbf(float, float); long double scalbl(long double, long double);
double lgamma_r(double, int *); float lgammaf_r(float, int *); long double lgammal_r(long double, int *);
#endif

#ifdef __WITH_POSIX
extern int signgam;

#define M_E 2.71828182845904523536
#define M_LOG2E 1.44269504088896340736
#define M_LOG10E 0.434294481903251827651
#define M_LN2 0.693147180559945309417
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.785398163397448309616
#define M_1_PI 0.318309886183790671538
#define M_2_PI 0.636619772367581343076
#define M_2_SQRTPI 1.1283791670955125739
#define M_SQRT2 1.4142135623730950488
#define M_SQRT1_2 0.707106781186547524401
#endif

#endif
