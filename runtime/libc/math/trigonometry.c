/* Trigonometric functions of `double`, and their inverses. */
#include "real.h"

/* step * pi/64 + r */
struct angle {
    unsigned step;
    struct pair r;
};

__attribute__((noinline)) static void reduce_exactly(double x, struct angle *angle)
{
    long double r;
    unsigned step = __reduce_angle(fabs(x), 7, &r);
    if (x < 0)
        step = -step, r = -r;
    *angle = (struct angle){step, {r, r - (double)r}};
}

INLINE struct angle reduce(double x)
{
    /* Steps of 27 bits multiply exactly. A remainder that has mostly cancelled needs more of pi. */
    if (fabs(x) < 6e6) {
        long step = nearest_integer(x * (64 * M_1_PI));
        struct pair r = exact_sum(x - step * SINE_STEP_1, -step * SINE_STEP_2);
        r = exact_sum(r.high, r.low - step * SINE_STEP_3);
        if (fabs(r.high) > 0x1p-18 || step % 32 || !step)
            return (struct angle){step, r};
    }
    struct angle angle;
    reduce_exactly(x, &angle);
    return angle;
}

/* sin(a + r) = sin a + r cos a + (cos r - 1) sin a + (sin r - r) cos a, with the first two terms exact. */
INLINE struct pair sine_pair(unsigned step, struct pair r)
{
    const struct pair *sine = &__sines[step % 128], *cosine = &__sines[(step + 32) % 128];
    double top = upper_half(r.high), square = r.high * r.high;
    double sine_rest = r.high * square * (sine_terms[0] + square * (sine_terms[1] + square * sine_terms[2]));
    double cosine_rest = square * (cosine_terms[0] + square * (cosine_terms[1] + square * cosine_terms[2]));
    struct pair sum = ordered_sum(sine->high, cosine->high * top);
    sum.low += sine->low + cosine->low * top + (cosine->high + cosine->low) * (r.high - top + r.low + sine_rest)
               + (sine->high + sine->low) * cosine_rest;
    return sum;
}

INLINE double sine(unsigned step, struct pair r)
{
    struct pair result = sine_pair(step, r);
    return result.high + result.low;
}

/* Whether x is finite, and too large to be its own sine or tangent. */
INLINE bool is_ordinary(double x)
{
    return bits_of(fabs(x)) - bits_of(0x1p-28) < INFINITY_BITS - bits_of(0x1p-28);
}

double sin(double x)
{
    if (!is_ordinary(x))
        return isinf(x) ? (double)__domain_error() : x;
    struct angle angle = reduce(x);
    return sine(angle.step, angle.r);
}

double cos(double x)
{
    if (!is_ordinary(x))
        return isinf(x) ? (double)__domain_error() : isnan(x) ? x : 1;
    struct angle angle = reduce(x);
    return sine(angle.step + 32, angle.r);
}

void sincos(double x, double *its_sine, double *its_cosine)
{
    if (!is_ordinary(x)) {
        *its_sine = sin(x);
        *its_cosine = cos(x);
        return;
    }
    struct angle angle = reduce(x);
    *its_sine = sine(angle.step, angle.r);
    *its_cosine = sine(angle.step + 32, angle.r);
}

double tan(double x)
{
    if (!is_ordinary(x))
        return isinf(x) ? (double)__domain_error() : x;
    struct angle angle = reduce(x);
    struct pair result = divide(sine_pair(angle.step, angle.r), shorten(sine_pair(angle.step + 32, angle.r)));
    return result.high + result.low;
}

/* The angle of the point (x, y), or of (-x, y) if `is_behind`. Neither is negative, and both are short.
 * With c the nearest 64th to y/x <= 1, it is atan c + atan((y - cx) / (x + cy)). */
static double direction(struct pair y, struct pair x, bool is_behind)
{
    double quarters = is_behind ? 2 : 0, sign = is_behind ? -1 : 1;
    if (y.high > x.high) {
        struct pair swapped = x;
        x = y, y = swapped;
        quarters = 1, sign = -sign;
    }
    int step = 64 * y.high / x.high + 0.5;
    double c = step * (1.0 / 64);
    struct pair across = shorten((struct pair){x.high + c * y.high, x.low + c * y.low});
    struct pair u = divide((struct pair){y.high - c * x.high, y.low - c * x.low}, across);
    double whole = u.high + u.low, square = whole * whole;
    double tail = whole * square * (atan_terms[0] + square * (atan_terms[1] + square * atan_terms[2]));
    struct pair small = ordered_sum(__arc_tangents[step].high, u.high);
    struct pair sum = ordered_sum(quarters * HALF_PI_1, sign * small.high);
    return sum.high + (sum.low + quarters * HALF_PI_2 + sign * (small.low + __arc_tangents[step].low + u.low + tail));
}

INLINE struct pair magnitude(double x)
{
    return shorten((struct pair){fabs(x), 0});
}

double atan2(double y, double x)
{
    if (!is_moderate(x) || !is_moderate(y))
        return atan2l(y, x);
    return copysign(direction(magnitude(y), magnitude(x), x < 0), y);
}

double atan(double x)
{
    return atan2(x, 1);
}

/* sqrt(1 - x^2), for |x| < 1. */
INLINE struct pair other_side(double x)
{
    struct pair less = shorten(ordered_sum(1, -x)), more = shorten(ordered_sum(1, x));
    struct pair square = {less.high * more.high, less.high * more.low + less.low * (more.high + more.low)};
    double root = sqrt(square.high + square.low), root_top = upper_half(root);
    return (struct pair){root_top, (square.high - root_top * root_top + square.low) / (root + root_top)};
}

/* Roughly the angle with this sine and cosine, in steps of pi/64. The sine is not negative. */
INLINE int nearest_step(double sine, double cosine)
{
    double across = fabs(cosine), least = sine < across ? sine : across;
    int step = least * (64 * M_1_PI + 0.22 * 64 * M_1_PI * least * least) + 0.5;
    step += (32 - 2 * step) & -(sine > across);
    return step + ((64 - 2 * step) & -(cosine < 0));
}

/* The angle exactly, by sin(a - b) = sin a cos b - cos a sin b, where b is a step. Both arguments are short. */
INLINE double angle_of(struct pair sine, struct pair cosine)
{
    int step = nearest_step(sine.high, cosine.high);
    const struct pair *s = &__sines[step], *c = &__sines[step + 32];
    struct pair u = exact_sum(sine.high * c->high, -cosine.high * s->high);
    u.low += (sine.high * c->low + sine.low * (c->high + c->low))
             - (cosine.high * s->low + cosine.low * (s->high + s->low));
    double whole = u.high + u.low, square = whole * whole;
    double late = asin_terms[2] + square * asin_terms[3], early = asin_terms[0] + square * asin_terms[1];
    struct pair sum = ordered_sum(step * SINE_STEP_1, u.high);
    sum.low += step * (SINE_STEP_2 + SINE_STEP_3) + u.low;
    return sum.high + (sum.low + whole * square * (early + square * square * late));
}

double asin(double x)
{
    if (!is_moderate(x) || fabs(x) >= 1)
        return asinl(x);
    return copysign(angle_of(magnitude(x), other_side(x)), x);
}

double acos(double x)
{
    if (!is_moderate(x) || fabs(x) >= 1)
        return acosl(x);
    return angle_of(other_side(x), shorten((struct pair){x, 0}));
}

INLINE double short_angle_of(double sine, double cosine)
{
    int step = nearest_step(sine, cosine);
    const struct pair *s = &__sines[step], *c = &__sines[step + 32];
    double u = sine * (c->high + c->low) - cosine * (s->high + s->low), square = u * u;
    return step * (M_PI / 64) + u + u * square * (asin_terms[0] + square * asin_terms[1]);
}

float asinf(float x)
{
    return isless(fabsf(x), 1) ? copysign(short_angle_of(fabs(x), sqrt(1 - (double)x * x)), x) : asin(x);
}

float acosf(float x)
{
    return isless(fabsf(x), 1) ? short_angle_of(sqrt(1 - (double)x * x), x) : acos(x);
}
