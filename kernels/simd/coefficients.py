"""Writes coefficients.h, the polynomials of exp.h and bessel.h. Needs mpmath and clang-format."""

import subprocess
from collections.abc import Callable
from pathlib import Path

import mpmath as mp

mp.mp.dps = 200
Function = Callable[[mp.mpf], mp.mpf]

# The centre and half-width of each piece of log2(s^2). The first stands for all below the second.
PIECES = [(-32.5, 0), (-24.5, 4), (-16.5, 4)] + [(2 * k - 11.5, 1) for k in range(13)]


def fit(function: Function, low: float, high: float, terms: int) -> list[mp.mpf]:
    """The interpolant at Chebyshev's nodes, from the constant term up."""
    return list(reversed(mp.chebyfit(function, [low, high], terms)))


def power_of_two(radius: float, terms: int) -> list[mp.mpf]:
    """2^r, with a constant term of exactly 1."""
    return [1, *fit(lambda r: mp.ln2 * mp.hyp1f1(1, 2, r * mp.ln2), -radius, radius, terms - 1)]


def log2_over_z(z2: mp.mpf) -> mp.mpf:
    """log2((1 + z) / (1 - z)) / z"""
    return 2 * mp.hyp2f1(0.5, 1, 1.5, z2) / mp.ln2


def bessel(s: mp.mpf) -> tuple[mp.mpf, mp.mpf]:
    """K0 and s K1 by their series, which is far quicker than mpmath's limit at whole orders."""
    factor, term, k = -mp.log(s / 2) - mp.euler, mp.mpf(1), 0
    k0, s_k1 = factor, term
    while term > mp.eps:
        k += 1
        term *= (s / 2 / k) ** 2
        factor += mp.mpf(1) / k
        k0 += term * factor
        s_k1 += term * (1 - 2 * k * factor)
    return k0, s_k1


def k1_exponent(s: mp.mpf) -> mp.mpf:
    return mp.log(bessel(s)[1], 2) / s**2


def k0_ratio(s: mp.mpf) -> mp.mpf:
    ratio = mp.fdiv(*bessel(s))
    return ratio if s**2 > 2**-12.5 else (ratio + mp.log(s / 2) + mp.euler) / s**2


def piece(function: Function, centre: float, radius: float, terms: int) -> list[mp.mpf]:
    def about_centre(x: mp.mpf) -> mp.mpf:
        return function(2 ** ((centre + x) / 2))

    if radius:
        return fit(about_centre, -radius, radius, terms)
    limit = fit(about_centre, -100, -90, 3)  # as s goes to 0, both are quadratics at most
    return [mp.chop(c, 1e-25) for c in limit] + [0] * (terms - 3)


def numbers(values: list[mp.mpf], single: bool) -> str:
    return "{" + ", ".join(f"{float(v):#.9g}f" if single else repr(float(v)) for v in values) + "}"


def tables(single: bool) -> str:
    """Each has the fewest terms that keep its error near one unit in the last place."""
    rows = {
        "EXP2_SERIES": power_of_two(0.5, 7 if single else 12),
        "EXP2_SHORT_SERIES": power_of_two(1 / 32, 4 if single else 7),
        "EXP2_SIXTEENTHS": [2 ** (mp.mpf(k) / 16) for k in range(16)],
        "LOG2_SERIES": fit(log2_over_z, 0, (3 - 8**0.5) ** 2, 3 if single else 7),
        "BESSEL_CENTRES": [centre for centre, _ in PIECES],
    }
    lines = [f"static const real {name}[] = {numbers(row, single)};" for name, row in rows.items()]
    terms = 6 if single else 12
    for name, function in {"BESSEL_K1_EXPONENT": k1_exponent, "BESSEL_K0_RATIO": k0_ratio}.items():
        pieces = ",".join(numbers(piece(function, *each, terms), single) for each in PIECES)
        lines.append(f"static const real {name}[][{terms}] = {{{pieces}}};")
    return "\n".join(lines)


header = Path(__file__).with_suffix(".h")
header.write_text(f"""/* Written by coefficients.py. Include an instruction set's header first. */
#ifndef REGSUM_KERNELS_SIMD_COEFFICIENTS_H
#define REGSUM_KERNELS_SIMD_COEFFICIENTS_H

#if SINGLE
{tables(single=True)}
#else
{tables(single=False)}
#endif

#endif
""")
subprocess.run(["clang-format", "-i", header], check=True)
