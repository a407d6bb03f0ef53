#!/usr/bin/env python3
"""Measures the mathematical functions against mpmath, in units of the last place.

math_accuracy.py LATHE_CC [SAMPLES]   prints the largest error of each function in each type, over its edge cases
                                      and SAMPLES random ones (2000), and fails if one is beyond the manual's bound
math_accuracy.py --references         prints tests/programs/library/support/references.h
"""

import itertools
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from mpmath import mp, mpc, mpf

mp.prec = 160


class Type(NamedTuple):
    name: str
    suffix: str
    precision: int
    largest: int  # Every finite value is below 2^largest.

    @property
    def least(self) -> int:
        """The least value above zero is 2^least."""
        return 3 - self.largest - self.precision

    def rounded(self, value: mpf) -> mpf:
        if not value:
            return mpf(0)
        place = self.last_place(value)
        return mp.ldexp(mp.nint(mp.ldexp(value, -place)), place)

    def last_place(self, value: mpf) -> int:
        return max(mp.frexp(value)[1] - self.precision, self.least) if value else self.least

    def neighbours(self, value: mpf) -> list[mpf]:
        return [self.rounded(value) + step * mp.ldexp(1, self.last_place(value)) for step in (-1, 0, 1)]


TYPES = [Type("float", "f", 24, 128), Type("double", "", 53, 1024), Type("long double", "l", 64, 16384)]
Source = Callable[[Type], mpf]


def fraction() -> mpf:
    return mp.ldexp(random.getrandbits(64), -64)


def between(low: float, high: float) -> Source:
    return lambda kind: low + (high - low) * fraction()


def sized(low: int, high: int, signs: tuple[int, ...] = (1, -1), offset: int = 0) -> Source:
    return lambda kind: offset + random.choice(signs) * mp.ldexp(1 + fraction(), random.randint(low, high))


def whole(low: int, high: int) -> Source:
    return lambda kind: mpf(random.randint(low, high))


def either(*sources: Source) -> Source:
    return lambda kind: random.choice(sources)(kind)


def any_size(kind: Type) -> mpf:
    return sized(kind.least, kind.largest - 2)(kind)


def any_exponent(base: float) -> Source:
    return lambda kind: between(kind.least, kind.largest)(kind) / mp.log(base, 2)


SMALL = sized(-60, -2)
NEAR_ONE = sized(-62, -2, offset=1)
POSITIVE = either(lambda kind: abs(any_size(kind)), between(0, 10), NEAR_ONE)
ANY = either(any_size, between(-4, 4), sized(-10, 10))
UNIT = either(between(-1, 1), SMALL, sized(-62, -2, (-1,), 1), sized(-62, -2, (1,), -1))
ANGLE = either(between(-7, 7), sized(-30, 30), any_size, lambda kind: mp.pi * random.randint(1, 10**7) / 2)
EXPONENT = either(any_exponent(mp.e), any_exponent(10), between(-3, 3), SMALL)
BASE = either(between(0, 4), NEAR_ONE, POSITIVE)
POWER = either(between(-500, 500), between(-3, 3), sized(0, 50), whole(-9, 9))
RADIUS = either(between(0, 30), sized(-45, 12, (1,)))
PART = either(between(-3, 3), sized(-40, 6), NEAR_ONE)


def edges(kind: Type) -> list[mpf]:
    """Subnormals, both ends of the range, the arguments whose exponentials lie there, and the usual hard places."""
    exponents = [kind.least, kind.least + kind.precision - 1, kind.largest, kind.largest + 1]
    places = [mp.ldexp(1, exponent) for exponent in (*exponents, kind.largest // 2, kind.least // 2, kind.precision)]
    places += [exponent / mp.log(base, 2) for exponent in exponents for base in (2, mp.e, 10)]
    places += [mpf(1) / 2, mpf(1), mpf(2), *(mp.pi / 4 * count for count in (1, 2, 4, 6, 58, 2 * 10**6))]
    # The float and the double that come nearest to a multiple of pi/2.
    places += [mp.ldexp(16367173, 72), mp.ldexp(6381956970095103, 797)]
    return [sign * value for place in places for value in kind.neighbours(place) for sign in (1, -1)]


class Function(NamedTuple):
    reference: Callable[..., mpf | mpc]
    sources: tuple[Source, ...]
    bounds: tuple[float, float, float]
    arguments: str = ""
    # Beyond this size of the last argument, the result is out of range or mpmath is too slow.
    reach: float = mp.inf
    # Near a zero, the error counts in last places of this instead of the result.
    scale: Callable[..., mpf] = lambda *arguments: mpf(0)


def elementary(reference: Callable[..., mpf], *sources: Source, **options) -> Function:
    return Function(reference, sources, (1, 1, 4), **options)


def exact(reference: Callable[..., mpf], *sources: Source) -> Function:
    return Function(reference, sources, (0.5, 0.5, 0.5))


def bessel(reference: Callable[..., mpf], order: int | None) -> Function:
    def amplitude(n: mpf, x: mpf) -> mpf:
        return mp.sqrt(2 / (mp.pi * abs(x))) if abs(x) > abs(n) + 0.5 else mpf(0)

    if order is None:
        return Function(reference, (whole(-3, 40), RADIUS), (1, 1, 64), "x, y", 1e30, amplitude)
    return Function(lambda x: reference(order, x), (RADIUS,), (1, 1, 16), "x", 1e30, lambda x: amplitude(order, x))


def of_complex(reference: Callable[..., mpc]) -> Function:
    return Function(lambda x, y: mpc(reference(mpc(x, y))), (PART, PART), (1, 1, 8), "CMPLXL(x, y)")


def remainder(x: mpf, y: mpf, to_integer: Callable[[mpf], mpf]) -> mpf:
    with mp.workprec(200 + max(0, mp.mag(x) - mp.mag(y))):
        return x - y * to_integer(x / y)


def fused(x: mpf, y: mpf, z: mpf) -> mpf:
    return mp.fadd(x * y, z, exact=True)


C99 = {
    "exp": elementary(mp.exp, EXPONENT, reach=20000),
    "exp2": elementary(lambda x: 2**x, either(EXPONENT, any_exponent(2)), reach=20000),
    "exp10": elementary(lambda x: 10**x, EXPONENT, reach=20000),
    "expm1": elementary(mp.expm1, EXPONENT, reach=20000),
    "log": elementary(mp.log, POSITIVE),
    "log2": elementary(lambda x: mp.log(x, 2), POSITIVE),
    "log10": elementary(mp.log10, POSITIVE),
    "log1p": elementary(mp.log1p, either(UNIT, POSITIVE)),
    "cbrt": elementary(lambda x: mp.sign(x) * mp.cbrt(abs(x)), ANY),
    "sin": elementary(mp.sin, ANGLE),
    "cos": elementary(mp.cos, ANGLE),
    "tan": elementary(mp.tan, ANGLE),
    "asin": elementary(mp.asin, UNIT, reach=1),
    "acos": elementary(mp.acos, UNIT, reach=1),
    "atan": elementary(mp.atan, ANY),
    "sinh": elementary(mp.sinh, EXPONENT, reach=20000),
    "cosh": elementary(mp.cosh, EXPONENT, reach=20000),
    "tanh": elementary(lambda x: mp.tanh(max(-99, min(x, 99))), ANY),
    "asinh": elementary(mp.asinh, ANY),
    "acosh": elementary(mp.acosh, either(sized(-62, 50, (1,), 1), POSITIVE)),
    "atanh": elementary(mp.atanh, UNIT, reach=1),
    "erf": elementary(lambda x: mp.erf(max(-99, min(x, 99))), either(between(-6, 6), SMALL)),
    "erfc": Function(mp.erfc, (either(between(-3, 28), between(0, 107), UNIT),), (1, 1, 8), reach=200),
    "tgamma": Function(mp.gamma, (either(between(-185, 172), between(-5, 5)),), (1, 1, 32), reach=200),
    "lgamma": Function(
        lambda x: mp.loggamma(x).real, (either(POSITIVE, between(-30, 30)),), (1, 1, 32), scale=lambda x: mpf(x < 0)
    ),
    "pow": elementary(mp.power, either(BASE, between(-4, 0)), POWER, reach=2.0**70),
    "atan2": elementary(mp.atan2, ANY, ANY),
    "hypot": elementary(mp.hypot, ANY, ANY),
}

FUNCTIONS = C99 | {
    "sqrt": exact(mp.sqrt, POSITIVE),
    "fmod": exact(lambda x, y: remainder(x, y, int), ANY, ANY),
    "remainder": exact(lambda x, y: remainder(x, y, mp.nint), ANY, ANY),
    "fma": exact(fused, ANY, ANY, ANY),
    "sinpi": elementary(mp.sinpi, ANY),
    "cospi": elementary(mp.cospi, ANY),
    "tanpi": elementary(lambda x: mp.sinpi(x) / mp.cospi(x), ANY),
    "asinpi": elementary(lambda x: mp.asin(x) / mp.pi, UNIT, reach=1),
    "acospi": elementary(lambda x: mp.acos(x) / mp.pi, UNIT, reach=1),
    "atanpi": elementary(lambda x: mp.atan(x) / mp.pi, ANY),
    "atan2pi": elementary(lambda y, x: mp.atan2(y, x) / mp.pi, ANY, ANY),
    "exp2m1": elementary(lambda x: mp.expm1(x * mp.ln2), EXPONENT, reach=20000),
    "exp10m1": elementary(lambda x: mp.expm1(x * mp.ln10), EXPONENT, reach=20000),
    "log2p1": elementary(lambda x: mp.log1p(x) / mp.ln2, either(UNIT, POSITIVE)),
    "log10p1": elementary(lambda x: mp.log1p(x) / mp.ln10, either(UNIT, POSITIVE)),
    "rsqrt": elementary(lambda x: 1 / mp.sqrt(x), POSITIVE),
    "pown": elementary(lambda x, n: x ** int(n), ANY, whole(-40, 40), reach=2.0**60),
    "powr": elementary(lambda x, y: mp.exp(y * mp.log(x)), BASE, POWER, reach=2.0**70),
    **{f"j{'n' if order is None else order}": bessel(mp.besselj, order) for order in (0, 1, None)},
    **{f"y{'n' if order is None else order}": bessel(mp.bessely, order) for order in (0, 1, None)},
    **{
        f"c{name}": of_complex(getattr(mp, name))
        for name in "exp log sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh".split()
    },
    "cpow": Function(
        lambda x, y, z, w: mpc(x, y) ** mpc(z, w), (between(-4, 4),) * 4, (1, 1, 64), "CMPLXL(x, y), CMPLXL(z, w)"
    ),
}


class Case(NamedTuple):
    arguments: list[mpf]
    result: mpf | mpc


def valid_cases(function: Function, kind: Type, candidates: Iterator[list[mpf]]) -> Iterator[Case]:
    """Those with arguments that the type holds, and a result in its range."""
    for candidate in candidates:
        arguments = [kind.rounded(value) for value in candidate]
        if abs(arguments[-1]) > function.reach or not all(x and mp.frexp(x)[1] <= kind.largest for x in arguments):
            continue
        try:
            result = function.reference(*arguments)
        except (ValueError, ZeroDivisionError):
            continue
        is_in_domain = isinstance(result, mpf) or "CMPLX" in function.arguments
        if is_in_domain and mp.isfinite(result) and mp.frexp(kind.rounded(abs(result)))[1] <= kind.largest:
            yield Case(arguments, result)


def random_cases(function: Function, kind: Type, count: int) -> list[Case]:
    candidates = ([source(kind) for source in function.sources] for _ in itertools.count())
    return list(itertools.islice(valid_cases(function, kind, candidates), count))


def edge_cases(name: str, kind: Type) -> list[Case]:
    """A real function meets every edge in each argument that is not an order, and a complex one a few."""
    function, values = FUNCTIONS[name], edges(kind)
    if "CMPLX" in function.arguments or name[0] in "jy":
        values = [value for value in values if 2**-150 < abs(value) < 4][::7]
    places = range(name in ("jn", "yn"), len(function.sources) - (name == "pown"))
    candidates = (
        [value if index == place else source(kind) for index, source in enumerate(function.sources)]
        for value in values
        for place in places
    )
    return list(valid_cases(function, kind, candidates))


def hexadecimal(value: mpf) -> str:
    with mp.workprec(64):
        significand, exponent = mp.frexp(+value)
    return f"{int(mp.ldexp(significand, 64)):#x}p{exponent - 64}"


def from_hexadecimal(text: str) -> mpf:
    if "p" not in text:
        return mp.inf
    digits, exponent = text.split("p")
    before, _, after = digits.partition(".")
    return mp.ldexp(int(before + after, 16), int(exponent) - 4 * len(after))


def build(compiler: str, program: Path) -> None:
    """The program applies the function that its argument names to each line of its input."""
    choices = "".join(
        f'if (!strcmp(names[1], "{name}{kind.suffix}")) result = {name}{kind.suffix}'
        f"({function.arguments or ', '.join('xyzw'[: len(function.sources)])});\n"
        for name, function in FUNCTIONS.items()
        for kind in TYPES
    )
    includes = "".join(f"#include <{header}.h>\n" for header in ("complex", "math", "stdio", "string"))
    source = f"""{includes} int main(int count, char **names) {{
        for (long double x, y, z, w; scanf("%La%La%La%La", &x, &y, &z, &w) == 4;) {{
            long double complex result = NAN;
            {choices} printf("%La %La\\n", creall(result), cimagl(result));
        }}
    }}"""
    command = [compiler, "-std=c23", "-D_GNU_SOURCE", "-xc", "-", "-lm", "-o", str(program)]
    subprocess.run(command, input=source, text=True, check=True)


def worst_case(program: Path, name: str, kind: Type, count: int) -> tuple[float, list[mpf]]:
    """The largest error, and its arguments. Each part of a complex result counts in last places of the modulus."""
    function = FUNCTIONS[name]
    cases = edge_cases(name, kind) + random_cases(function, kind, count)
    lines = "".join(" ".join(map(hexadecimal, (case.arguments * 4)[:4])) + "\n" for case in cases)
    output = subprocess.run([program, name + kind.suffix], input=lines, text=True, check=True, capture_output=True)

    def error(line: str, case: Case) -> float:
        difference = mpc(*map(from_hexadecimal, line.split())) - case.result
        place = kind.last_place(max(abs(case.result), function.scale(*case.arguments)))
        return float(mp.ldexp(max(abs(difference.real), abs(difference.imag)), -place))

    results = zip(output.stdout.splitlines(), cases, strict=True)
    return max((error(line, case), case.arguments) for line, case in results)


def check_errors(compiler: str, count: str = "2000") -> None:
    failures = []
    print(f"{'':10}" + "".join(f"{kind.name:>13}" for kind in TYPES))
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "program"
        build(compiler, program)
        for name, function in FUNCTIONS.items():
            random.seed(name)
            worst = [worst_case(program, name, kind, int(count)) for kind in TYPES]
            print(f"{name:10}" + "".join(f"{error:13.3f}" for error, _ in worst), flush=True)
            for kind, bound, (error, arguments) in zip(TYPES, function.bounds, worst, strict=True):
                if error > bound:
                    call = f"{name}{kind.suffix}({', '.join(map(hexadecimal, arguments))})"
                    failures.append(f"{call} is off by {error:.3f}, and its bound is {bound}")
    if failures:
        sys.exit("\n".join(failures))


def print_references() -> None:
    print("// Written by runtime/scripts/math_accuracy.py: a function, its result from mpmath, and its arguments.")
    for name, function in C99.items():
        random.seed(name)
        cases = random_cases(function, Type("", "", 24, 100), 40)
        for arguments, result in [case for case in cases if not function.scale(*case.arguments)][:8]:
            if mp.mag(result) > -126:
                print(f"REFERENCE({name}, {hexadecimal(result)}L, {', '.join(float(x).hex() for x in arguments)})")


if len(sys.argv) < 2:
    sys.exit(__doc__)
elif sys.argv[1] == "--references":
    print_references()
else:
    check_errors(*sys.argv[1:])
