/* For the interpreter: the smaller functions that are written in assembly elsewhere. */
#include <fenv.h>
#include <unistd.h>

int fegetround(void)
{
    fenv_t environment;
    fegetenv(&environment);
    return environment.__mxcsr >> 3 & FE_TOWARDZERO;
}

int fetestexcept(int which)
{
    fenv_t environment;
    fegetenv(&environment);
    return (environment.__mxcsr | environment.__status) & which & FE_ALL_EXCEPT;
}

pid_t vfork(void) { return fork(); }
