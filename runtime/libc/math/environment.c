/* The floating-point environment. The x87 and SSE units each have one, and they are kept alike. */
#include <fenv.h>

#include "floating.h"

enum { ROUNDING = 0xc00, ALL_FLAGS = 0x3f, SSE_ROUNDING_SHIFT = 3, SSE_MASK_SHIFT = 7 };

int __load_environment(const fenv_t *environment);

bool __rounds_away(enum discarded discarded, bool is_odd, bool is_negative)
{
    int mode = fegetround();
    if (mode == FE_TONEAREST)
        return discarded == ABOVE_HALF || (discarded == HALF && is_odd);
    return discarded != NOTHING && mode == (is_negative ? FE_DOWNWARD : FE_UPWARD);
}

static int change_flags(int cleared, int set)
{
    fenv_t environment;
    fegetenv(&environment);
    environment.__status &= ~(cleared & FE_ALL_EXCEPT);
    environment.__mxcsr = (environment.__mxcsr & ~(cleared & FE_ALL_EXCEPT)) | (set & FE_ALL_EXCEPT);
    return __load_environment(&environment);
}

int feclearexcept(int which) { return change_flags(which, 0); }
int feraiseexcept(int which) { return change_flags(0, which); }
int fesetexceptflag(const fexcept_t *flags, int which) { return change_flags(which, *flags & which); }

int fegetexceptflag(fexcept_t *flags, int which)
{
    *flags = fetestexcept(which);
    return 0;
}

int fesetround(int mode)
{
    if (mode & ~ROUNDING)
        return 1;
    fenv_t environment;
    fegetenv(&environment);
    environment.__control = (environment.__control & ~ROUNDING) | mode;
    environment.__mxcsr = (environment.__mxcsr & ~(ROUNDING << SSE_ROUNDING_SHIFT)) | mode << SSE_ROUNDING_SHIFT;
    return __load_environment(&environment);
}

int fesetenv(const fenv_t *environment)
{
    /* Every exception masked, full precision, and all x87 registers empty. */
    static const fenv_t initial = {.__control = 0x37f, .__x87_rest = {0xffff}, .__mxcsr = 0x1f80};
    return __load_environment(environment == FE_DFL_ENV ? &initial : environment);
}

int feholdexcept(fenv_t *saved)
{
    fegetenv(saved);
    fenv_t held = *saved;
    held.__control |= ALL_FLAGS;
    held.__status &= ~ALL_FLAGS;
    held.__mxcsr = (held.__mxcsr & ~ALL_FLAGS) | ALL_FLAGS << SSE_MASK_SHIFT;
    return __load_environment(&held);
}

int feupdateenv(const fenv_t *environment)
{
    int raised = fetestexcept(FE_ALL_EXCEPT);
    fesetenv(environment);
    return feraiseexcept(raised);
}
