"""A curve from r(t), or from x(t) and y(t), resolved to a Fourier series at machine precision."""

import re
from collections.abc import Callable

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.geometry.checks import assemble, check_extent, checked
from nysapp.geometry.curve import Curve
from nysapp.geometry.expression import PI, parse, tidy
from nysapp.geometry.series import MAX_FREQUENCY, frequencies_of

_LABEL = re.compile(r"([rρxy])\s*(?:\(\s*(?:t|theta|θ|phi|φ)\s*\))?\s*:?=\s*(?:@\(\w+\))?")
_OFF_GRID = 2 * PI * (np.arange(1, 24) * 0.6180339887498949 % 1)
_NEGLIGIBLE = 3e-17  # a coefficient, as a share of the curve's size
_NOISIEST = 1e-13


def from_formula(
    text: str | None = None, *, r: str | None = None, x: str | None = None, y: str | None = None
) -> Curve:
    """The curve r(t) in polar form, or (x(t), y(t)), for t from 0 to 2π.

    `text` holds either in one string: "1 + 0.3cos(5t)", "cos t; 2 sin t" or "x = …; y = …".
    """
    given = {name: part for name, part in zip("rxy", (r, x, y), strict=True) if part is not None}
    if text is not None and not given:
        parts = _split(tidy(text))
    elif text is None and list(given) in (["r"], ["x", "y"]):
        parts = {name: _unlabelled(name, tidy(part)) for name, part in given.items()}
    else:
        raise InputError("A curve needs one formula: pass either r, or both x and y.")

    with np.errstate(all="ignore"):
        if "r" in parts:
            radius, shift = parse(parts["r"]), 0j
            m, series = _resolve(lambda t: radius(t) * np.exp(1j * t))
        else:
            across, up = parse(parts["x"]), parse(parts["y"])
            shift = complex(across.constant, up.constant)
            _finite(np.array([shift]), np.zeros(1))
            m, series = _resolve(lambda t: across.variation(t) + 1j * up.variation(t))
    series[m == 0] += shift
    curve = assemble("formula", m, series)
    check_extent(curve.outline())  # as placed: far enough away, it is all one point
    return checked(
        curve,
        "keep r positive" if "r" in parts else "change the formula so that its parts stay apart",
    )


def _unlabelled(name: str, part: str) -> str:
    label = _LABEL.match(part)
    if label and label[1].replace("ρ", "r") != name:
        raise InputError(f"The formula for {name} starts with {quoted(label[0])}: leave that out.")
    return part[label.end() if label else 0 :].rstrip("; ")


def _split(text: str) -> dict[str, str]:
    """One string as the formula for r, or those for x and y."""
    if comma := re.search(r"[0-9]+,[0-9]+", text):
        raise InputError(
            f"The formula's {quoted(comma[0])} is ambiguous: write decimals with a point, and "
            "put a semicolon between x and y."
        )
    parts = [part.strip() for part in re.split(r"[;,\r\n]", text) if part.strip()] or [""]
    if len(parts) == 2 and _unclosed(parts[0]) == 1 and parts[0][0] in "([":
        parts = [parts[0][1:].strip(), re.sub(r"[)\]]$", "", parts[1])]  # a pair (x, y)
    labels = [_LABEL.match(part) for part in parts]
    usual = "r" if len(parts) == 1 else "xy".ljust(len(parts))
    names = [m[1].replace("ρ", "r") if m else name for m, name in zip(labels, usual, strict=True)]
    if sorted(names) not in (["r"], ["x", "y"]):
        raise InputError(
            f"The formula {quoted(text)} is neither r nor a pair x and y: write one such as "
            "'r = 1 + 0.3cos(5t)' or 'x = cos t; y = 2 sin t'."
        )
    return {name: _unlabelled(name, part) for name, part in zip(names, parts, strict=True)}


def _unclosed(part: str) -> int:
    return sum(map(part.count, "([")) - sum(map(part.count, ")]"))


def _finite(values: Array, t: Array) -> Array:
    bad = ~(np.abs(values) < 1e100)
    if bad.any():
        raise InputError(
            f"The formula is not a finite real number at t = {float(t[bad.argmax()]):.3g}: look "
            "for a division by zero, an overflow, or a root or logarithm of a negative number."
        )
    return values


def _resolve(z: Callable[[Array], Array]) -> tuple[Array, Array]:
    """Frequencies and coefficients: double the samples until the series' upper half is rounding."""
    count, previous = 64, np.inf
    while True:
        t = 2 * PI * np.arange(count) / count
        values = _finite(z(t), t)
        if count == 64:
            probes = _finite(z(_OFF_GRID), _OFF_GRID)
            size = np.abs(np.r_[values, probes] - probes.mean()).max()
            if not np.abs(z(_OFF_GRID + 2 * PI) - probes).max() <= 1e-10 * np.abs(probes).max():
                raise InputError(
                    "The formula is not periodic: it must repeat when t grows by 2π, so use t "
                    "only in terms such as cos(3t), with a whole multiple of t."
                )
        m, series = frequencies_of(count), np.fft.fft(values, norm="forward")
        tail = np.abs(series[np.abs(m) > count // 4]).max()
        # Rounding inside the formula can leave a floor that more samples hardly lower.
        if tail <= _NEGLIGIBLE * size or previous / 2 < tail < _NOISIEST * np.abs(values).max():
            series[np.abs(series) <= max(_NEGLIGIBLE * size, 3 * tail)] = 0
            kept = (series != 0) | (m == 0)
            m, series = m[kept], series[kept]
            # On the grid alone, cos(64t) would pass for a constant.
            misses = np.exp(1j * np.outer(_OFF_GRID, m)) @ series - probes
            if np.abs(misses).max() <= 1e-13 * size + 10 * count * tail:
                check_extent(np.r_[values, probes].astype(complex))
                return m, series.astype(complex)
        if count >= 4 * MAX_FREQUENCY:
            raise _not_smooth(values, t)
        count, previous = 2 * count, tail


def _not_smooth(values: Array, t: Array) -> InputError:
    _finite(np.where(np.abs(values) > 1e9 * np.median(np.abs(values)), np.inf, values), t)
    roughness = np.abs(np.diff(np.r_[values[-3:], values, values[:3]], 6))
    return InputError(
        f"The formula is not smooth near t = {float(t[roughness.argmax()]):.3g}: it has a corner, "
        f"a jump, a pole or detail finer than cos({MAX_FREQUENCY}t) there. Round it off, with "
        "sqrt(u^2 + 0.01) in place of abs(u), say."
    )
