#!/usr/bin/env python3
"""Derives the constants, tables and polynomials of the mathematical functions.

Run it, with mpmath installed, to rewrite libc/math/tables.h and libc/math/tables.c.
A polynomial interpolates at Chebyshev nodes, which comes within a bit of the best of its degree.
"""

import textwrap
from pathlib import Path

from mpmath import mp, mpf

mp.prec = 400
DOUBLE, EXTENDED, HALF = 53, 64, 26
header, source = [], []


def rounded(value, bits):
    with mp.workprec(bits):
        return +mpf(value)


def literal(value, bits=DOUBLE):
    suffix = "L" if bits == EXTENDED else ""
    if value == 0:
        return "0"
    fraction, exponent = mp.frexp(abs(rounded(value, bits)))
    digits = f"{int(mp.ldexp(fraction, 65)):x}"[1:].rstrip("0") or "0"
    return f"{'-' if value < 0 else ''}0x1.{digits}p{exponent - 1}{suffix}"


def pair(value, high):
    return f"{{{literal(high)},~{literal(value - high)}}}"


def split(value, bits):
    return pair(value, rounded(value, bits))


def wrap(items):
    """Fills lines with the items. A tilde is a space at which no line may break."""
    text = textwrap.fill(
        ", ".join(items) + ",", 120, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False
    )
    return text.replace("~", " ")


def constant(name, value, bits=DOUBLE):
    text = literal(value, bits)
    header.append(f"#define {name} {f'({text})' if value < 0 else text}")


def pieces(name, value, *widths):
    """NAME_1, NAME_2 and so on, which add up to the value and have the given numbers of bits."""
    for index, bits in enumerate(widths):
        constant(f"{name}_{index + 1}", rounded(value, bits), max(bits, DOUBLE))
        value -= rounded(value, bits)


def table(comment, kind, name, items):
    header.append(f"\n/* {comment} */\nextern const {kind} {name}[{len(items)}];")
    source.append(f"\nconst {kind} {name}[{len(items)}] = {{\n{wrap(items)}\n}};")


def polynomial(comment, name, function, low, high, count, bits=DOUBLE):
    def defined_at_zero(x):
        return function(x if abs(x) > mpf(2) ** -80 else mpf(2) ** -80)

    coefficients, error = mp.chebyfit(defined_at_zero, [low, high], count, error=True)
    kind = "long double" if bits == EXTENDED else "double"
    items = [literal(coefficient, bits) for coefficient in reversed(coefficients)]
    header.append(f"\n/* {comment}, within 2^{int(mp.ceil(mp.log(error, 2)))}. */")
    header.append(f"static const {kind} {name}[{count}] = {{\n{wrap(items)}\n}};")


def constants():
    for name, value in [("PI", mp.pi), ("LN2", mp.ln2), ("LN10", mp.ln10), ("LOG2_E", 1 / mp.ln2)]:
        constant(f"{name}_L", +value, EXTENDED)
    constant("LOG10_2_L", mp.log10(2), EXTENDED)
    constant("EULER_LESS_LN2_L", mp.euler - mp.ln2, EXTENDED)
    constant("HALF_LN_2PI_L", mp.log(2 * mp.pi) / 2, EXTENDED)
    header.append("\n/* Each of these is the sum of its pieces. The short ones multiply exactly. */")
    pieces("LN2", +mp.ln2, 35, DOUBLE)
    pieces("LOG2_E", 1 / mp.ln2, HALF, DOUBLE)
    pieces("LOG10_E", 1 / mp.ln10, HALF, DOUBLE)
    pieces("HALF_PI", mp.pi / 2, DOUBLE, DOUBLE)
    pieces("SINE_STEP", mp.pi / 64, HALF, HALF, DOUBLE)


def exponential():
    powers = [mpf(2) ** (mpf(step) / 128) for step in range(128)]
    items = [f"{{{literal(power)},~{literal(power / rounded(power, DOUBLE) - 1)}}}" for power in powers]
    table("2^(i/128), as high * (1 + low).", "struct pair", "__powers_of_two", items)
    reach = mp.ln2 / 255
    for name, count in ("exp_terms", 4), ("expm1_terms", 5):
        polynomial("(e^r - 1 - r) / r^2", name, lambda r: (mp.expm1(r) - r) / r**2, -reach, reach, count)


def logarithm():
    items = []
    for step in range(128):
        middle = 1 + mpf(step - 75) / (128 if step >= 75 else 256)
        inverse = rounded(1 / middle, 8)
        value = -mp.log(inverse)
        items.append(f"{{{literal(inverse)},~{pair(value, mp.nint(value * 2**35) / 2**35)}}}")
    table(
        "Around 1, which is entry 75: an inverse of 8 bits, and minus its logarithm.",
        "struct log_step",
        "__log_steps",
        items,
    )
    reach = mpf(2) ** -7
    polynomial(
        "(log(1 + r) - r + r^2/2) / r^3", "log_terms", lambda r: (mp.log1p(r) - r + r**2 / 2) / r**3, -reach, reach, 7
    )


def trigonometry():
    sines = [split(mp.sinpi(mpf(step) / 64), HALF) for step in range(128)]
    table("sin(i * pi/64), with a short high part.", "struct pair", "__sines", sines)
    reach = (mp.pi / 127) ** 2
    polynomial("(sin r - r) / r^3, in r^2", "sine_terms", lambda s: (mp.sinc(mp.sqrt(s)) - 1) / s, 0, reach, 3)
    polynomial("(cos r - 1) / r^2, in r^2", "cosine_terms", lambda s: (mp.cos(mp.sqrt(s)) - 1) / s, 0, reach, 3)
    words = 262
    with mp.workprec(64 * words + 64):
        bits = int(mp.ldexp(1 / (2 * mp.pi), 64 * (words - 2)))
    items = [f"{bits >> 64 * index & 2**64 - 1:#018x}" for index in reversed(range(words))]
    table("The bits of 1 / (2 pi), with the point after the second word.", "uint64_t", "__turns_per_radian", items)
    table(
        "atan(i/64).", "struct pair", "__arc_tangents", [split(mp.atan(mpf(step) / 64), DOUBLE) for step in range(65)]
    )
    reach = mpf(127) ** -2
    polynomial(
        "(atan u - u) / u^3, in u^2", "atan_terms", lambda s: (mp.atan(mp.sqrt(s)) / mp.sqrt(s) - 1) / s, 0, reach, 3
    )
    polynomial(
        "(asin u - u) / u^3, in u^2", "asin_terms", lambda s: (mp.asin(mp.sqrt(s)) / mp.sqrt(s) - 1) / s, 0, 0.001, 4
    )


def special():
    def scaled_erfc(t):
        x = 4 * (1 + t) / (1 - t)
        return mp.erfc(x) * mp.exp(x * x) * (x + 4)

    polynomial("erf(x) / x, in x^2 up to 1", "erf_terms", lambda s: mp.erf(mp.sqrt(s)) / mp.sqrt(s), 0, 1, 15, EXTENDED)
    polynomial("erfc(x) e^(x^2) (x + 4), in (x - 4) / (x + 4)", "erfc_terms", scaled_erfc, -0.8, 0.94, 28, EXTENDED)
    polynomial("log gamma(2 + t) / t", "gamma_terms", lambda t: mp.loggamma(2 + t) / t, -0.5, 0.5, 23, EXTENDED)

    def stirling_rest(s):
        x = 1 / mp.sqrt(s)
        return (mp.loggamma(x) - (x - 0.5) * mp.log(x) + x - mp.log(2 * mp.pi) / 2) * x

    polynomial(
        "x times what Stirling's formula leaves, in 1/x^2",
        "stirling_terms",
        stirling_rest,
        0,
        mpf(1) / 144,
        7,
        EXTENDED,
    )


def main():
    for part in constants, exponential, logarithm, trigonometry, special:
        part()
    folder = Path(__file__).resolve().parent.parent / "libc/math"
    notice = "/* Written by runtime/scripts/math_tables.py. */"
    (folder / "tables.h").write_text("\n".join([notice, "#pragma once\n", *header, ""]))
    (folder / "tables.c").write_text("\n".join([notice, '#include "real.h"', *source, ""]))


main()
