"""Whether a kernel has the singularity that it declares.

At offsets that halve, a term δ^p is a geometric sequence with the ratio 2^−p. Richardson's
eliminations take away the terms that the declared singularity allows. If what remains is geometric
too, and no rounding, it is a term that should not be there, and its ratio gives the exponent.
"""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from nysapp.arrays import Array
from nysapp.operators.kernel import Kernel
from nysapp.singularities import LOG, Cauchy, Hypersingular, Power, Singularity

_OFFSETS = 0.5 ** np.arange(9, 21)
_TARGETS = np.round(1024 * (0.31 + 0.79 * np.arange(8))) / 1024  # t + δ is then exact
_ABOVE_ROUNDING = 1e-10
_STEADY = 0.01  # the spread of the exponents from successive ratios
_MILDEST = 0.99  # a term that vanishes as fast as |δ| is a flaw of φ or ψ, and no singularity
_SIMPLE = 20  # the largest denominator of an exponent that is recognised, as 1/3 is
_WITNESSES = 3  # targets; a narrow smooth bump can pass for a singularity at one of them


@lru_cache(maxsize=64)
def misdeclaration(kernel: Kernel, noun: str = "kernel", remedy: str | None = None) -> str | None:
    """If the kernel is seen to have another singularity, the cause and the remedy. By default that
    is to declare the other in Python."""
    declared = kernel.singularity
    own = kernel.per_curve[0]
    with np.errstate(all="ignore"):
        right, left = (own(_TARGETS[:, None], sign * _OFFSETS) for sign in (1, -1))
    stray = _worst_stray(right, left, declared)
    if stray is None:
        return None
    start = f"The {noun} is declared to have {declared.description}, but it has"
    found = _singularity_like(*stray)
    if found is None or found == declared == LOG:
        return f"{start} {_term_like(*stray)}, which no scheme corrects: check its formula."
    if found == declared:
        return (
            f"{start} a logarithm times that, which no scheme corrects, or an exponent that "
            "differs a little: declare the exponent with every digit, or check its formula."
        )
    left_over = _worst_stray(right, left, found)
    if left_over and abs(left_over[0] - stray[0]) > _STEADY:
        return (
            f"{start} {found.description} and another singular term, and no scheme corrects "
            "both: check its formula."
        )
    remedy = remedy or f"declare ny.{found!r}"
    if left_over:  # the exponent is no simple fraction, and its estimate has too few digits
        remedy = "declare the exponent with every digit"
    return f"{start} {found.description}: {remedy}, or check its formula."


def _worst_stray(right: Array, left: Array, declared: Singularity) -> tuple[float, bool] | None:
    """The least exponent of a term that the declaration does not allow, and whether it is odd."""
    sizes = np.maximum(np.abs(right), np.abs(left))
    strays = []
    for is_odd, values in enumerate([right + left, right - left]):
        exponent = _stray_exponent(values, sizes, _allowed(declared, bool(is_odd)))
        if exponent is not None:
            strays.append((exponent, bool(is_odd)))
    return min(strays, default=None)


def _allowed(singularity: Singularity, is_odd: bool) -> list[float]:
    """The first exponents of the even or the odd terms. A repeated one stands for a logarithm."""
    smooth = [1.0, 3.0] if is_odd else [0.0, 2.0, 4.0]
    if not singularity.is_pole:
        return [*smooth, *(each + singularity.exponent for each in smooth)]
    pole = -1.0 if is_odd else -2.0
    return [*smooth, *smooth, pole] if pole >= singularity.exponent else [*smooth, *smooth]


def _stray_exponent(values: Array, sizes: Array, allowed: list[float]) -> float | None:
    """Of values (..., offsets), and the sizes of the numbers that they came from."""
    rest = values.reshape(-1, len(_OFFSETS))
    for exponent in allowed:
        rest = rest[:, 1:] - 2.0**-exponent * rest[:, :-1]
    floor = _ABOVE_ROUNDING * sizes.reshape(-1, len(_OFFSETS))[:, len(allowed) :]
    rest = rest[(np.abs(rest) > floor)[:, :3].all(axis=1) & (rest != 0).all(axis=1)]
    ratios = (rest[:, 1:] / rest[:, :-1]).real
    exponents = -np.log2(ratios[(ratios > 0).all(axis=1)])
    steady = exponents[np.ptp(exponents, axis=1) < _STEADY]
    if len(steady) < _WITNESSES or np.median(steady) > _MILDEST:
        return None
    exponent = float(np.median(steady))
    simple = float(Fraction(exponent).limit_denominator(_SIMPLE))
    return simple if abs(simple - exponent) < 2e-5 else round(exponent, 4) + 0.0


def _singularity_like(exponent: float, is_odd: bool) -> Singularity | None:
    if is_odd:
        return Cauchy() if abs(exponent + 1) < _STEADY else None
    if abs(exponent + 2) < _STEADY:
        return Hypersingular()
    if abs(exponent) < 1e-3:
        return LOG
    return Power(-exponent) if exponent > -0.9995 else None


def _term_like(exponent: float, is_odd: bool) -> str:
    if abs(exponent) < _STEADY:
        return "a jump" if is_odd else "the square of a logarithm"
    power = f"|δ|^{exponent:.3g}".replace("-", "−")
    return f"a term sign(δ)·{power}" if is_odd else f"a term {power}"
