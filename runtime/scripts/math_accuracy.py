#!/usr/bin/env python3
"""Measures the mathematical functions against mpmath, in units of the last place.

math_accuracy.py LATHE_CC [SAMPLES]   prints the largest error of each function in each type
math_accuracy.py --references         prints tests/programs/library/support/references.h
"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

from mpmath import mp, mpf

mp.prec = 200
random.seed(1)


def between(low, high):
    return lambda: random.uniform(low, high)


def sized(low, high, signs=(1, -1), offset=0):
    return lambda: offset + random.choice(signs) * random.uniform(1, 2) * 2.0 ** random.randint(low, high)


def either(*ways):
    return lambda: random.choice(ways)()


SMALL = sized(-60, -2)
NEAR_ONE = sized(-50, -2, offset=1)
POSITIVE = either(sized(-1070, 1020, [1]), between(0, 10), NEAR_ONE)
ANY = either(sized(-500, 500), between(-4, 4), sized(-10, 10))
UNIT = either(between(-1, 1), SMALL, sized(-50, -2, [-1], 1), sized(-50, -2, [1], -1))
ANGLE = either(between(-7, 7), sized(-30, 30), sized(0, 1020), lambda: float(mp.pi * random.randint(1, 10**6) / 2))
EXPONENT = either(between(-745, 709), between(-3, 3), SMALL)

# Each function's reference, and where its arguments come from.
FUNCTIONS = {
    "exp": (mp.exp, EXPONENT),
    "exp2": (lambda x: 2**x, EXPONENT),
    "exp10": (lambda x: 10**x, between(-40, 40)),
    "expm1": (mp.expm1, EXPONENT),
    "log": (mp.log, POSITIVE),
    "log2": (lambda x: mp.log(x, 2), POSITIVE),
    "log10": (mp.log10, POSITIVE),
    "log1p": (mp.log1p, either(UNIT, POSITIVE)),
    "cbrt": (lambda x: mp.sign(x) * mp.cbrt(abs(x)), ANY),
    "sin": (mp.sin, ANGLE),
    "cos": (mp.cos, ANGLE),
    "tan": (mp.tan, ANGLE),
    "asin": (mp.asin, UNIT),
    "acos": (mp.acos, UNIT),
    "atan": (mp.atan, ANY),
    "sinh": (mp.sinh, EXPONENT),
    "cosh": (mp.cosh, EXPONENT),
    "tanh": (mp.tanh, ANY),
    "asinh": (mp.asinh, ANY),
    "acosh": (mp.acosh, sized(-50, 50, [1], 1)),
    "atanh": (mp.atanh, UNIT),
    "erf": (mp.erf, either(between(-6, 6), SMALL)),
    "erfc": (mp.erfc, either(between(-3, 27), UNIT)),
    "tgamma": (mp.gamma, either(between(-170, 171), between(-5, 5))),
    "lgamma": (mp.loggamma, either(POSITIVE, between(0, 30))),
    "pow": (mp.power, either(between(0, 4), NEAR_ONE), either(between(-500, 500), between(-3, 3), sized(0, 50))),
    "atan2": (mp.atan2, ANY, ANY),
    "hypot": (mp.hypot, ANY, ANY),
}

# The C name, suffix, precision and largest exponent.
TYPES = [("float", "f", 24, 128), ("double", "", 53, 1024), ("long double", "l", 64, 16384)]


def cases(name, count, precision, largest):
    """Arguments that the type holds, with a result that is in its range."""
    reference, *sources = FUNCTIONS[name]
    while count:
        with mp.workprec(precision):
            arguments = [mpf(source()) * (1 + mpf(random.random()) / 2**54) for source in sources]
        if all(2 - largest < mp.mag(argument) < largest for argument in arguments):
            result = reference(*arguments) if name not in ("tgamma", "lgamma") or arguments[0] % 1 else 0
            if isinstance(result, mpf) and 4 - largest - precision < mp.mag(result) < largest:
                count -= 1
                yield arguments, result


def hexadecimal(value):
    with mp.workprec(64):
        fraction, exponent = mp.frexp(+value)
    return f"{int(mp.ldexp(fraction, 64)):#x}p{exponent - 64}"


def from_hexadecimal(text):
    digits, exponent = text.split("p")
    whole, _, fraction = digits.partition(".")
    return mp.ldexp(int(whole + fraction, 16), int(exponent) - 4 * len(fraction))


def largest_error(compiler, program, name, count, kind):
    _, suffix, precision, largest = kind
    call = f"{name}{suffix}({'x, y' if len(FUNCTIONS[name]) == 3 else 'x'})"
    source = f"""#include <math.h>\n#include <stdio.h>
        int main(void) {{
            for (long double x, y; scanf("%La%La", &x, &y) == 2;) printf("%La\\n", (long double){call});
        }}"""
    subprocess.run([compiler, "-D_GNU_SOURCE", "-xc", "-", "-lm", "-o", program], input=source, text=True, check=True)
    samples = list(cases(name, count, precision, largest))
    lines = "".join(f"{hexadecimal(arguments[0])} {hexadecimal(arguments[-1])}\n" for arguments, _ in samples)
    results = subprocess.run([program], input=lines, text=True, check=True, capture_output=True).stdout.split()
    return max(
        mp.ldexp(abs(from_hexadecimal(result) - exact), precision - max(mp.frexp(exact)[1], 3 - largest))
        for result, (_, exact) in zip(results, samples, strict=True)
    )


def print_errors(compiler, count="2000"):
    print(f"{'':8}" + "".join(f"{kind[0]:>13}" for kind in TYPES))
    with tempfile.TemporaryDirectory() as folder:
        for name in FUNCTIONS:
            errors = [largest_error(compiler, Path(folder) / "program", name, int(count), kind) for kind in TYPES]
            print(f"{name:8}" + "".join(f"{float(error):13.3f}" for error in errors), flush=True)


def print_references():
    print("// Written by runtime/scripts/math_accuracy.py: a function, its result from mpmath, and its arguments.")
    for name in FUNCTIONS:
        for arguments, result in cases(name, 8, 24, 100):
            print(f"REFERENCE({name}, {hexadecimal(result)}L, {', '.join(float(each).hex() for each in arguments)})")


if len(sys.argv) < 2:
    sys.exit(__doc__)
elif sys.argv[1] == "--references":
    print_references()
else:
    print_errors(*sys.argv[1:])
