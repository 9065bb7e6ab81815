"""A curve from r(t), or from x(t) and y(t), resolved to a Fourier series at machine precision."""

import re
from collections.abc import Callable

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.geometry import probing
from nysapp.geometry.checks import assemble, check_extent, checked
from nysapp.geometry.curve import Curve
from nysapp.geometry.expression import PI, parse, tidy
from nysapp.geometry.series import MAX_FREQUENCY, frequencies_of

_LABEL = re.compile(r"([rρxy])\s*(?:\(\s*(?:t|theta|θ|phi|φ)\s*\))?\s*:?=\s*(?:@\(\w+\))?")
_OFF_GRID = 2 * PI * (np.arange(1, 24) * probing.GOLDEN % 1)
_NEGLIGIBLE = 3e-17  # a coefficient, as a share of the curve's size
_NOISIEST = 1e-13
_PROBED = 1e-12  # how far the series may lie from a probe, as such a share


def from_formula(
    text: str | None = None, *, r: str | None = None, x: str | None = None, y: str | None = None
) -> Curve:
    """The curve r(t) in polar form, or (x(t), y(t)), for t from 0 to 2π.

    `text` holds either in one string: "1 + 0.3cos(5t)", "cos t; 2 sin t" or "x = …; y = …".
    Detail is resolved or refused, down to features 5e-5 wide in t. Narrower ones can go unseen.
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
    coarse = 2 * PI * np.arange(64) / 64
    _finite(z(coarse), coarse)  # a pole at a round value of t is met exactly only here
    _check_period(z)
    probes = probing.probes().astype(np.longdouble)
    probed = _finite(z(probes), probes)
    size, previous = np.abs(probed - probed.mean()).max(), np.inf
    for count in (2**power for power in range(6, (4 * MAX_FREQUENCY).bit_length())):
        t = 2 * PI * np.arange(count) / count
        values = _finite(z(t), t)
        m, series = frequencies_of(count), np.fft.fft(values, norm="forward")
        tail = np.abs(series[np.abs(m) > count // 4]).max()
        # Rounding inside the formula can leave a floor that more samples hardly lower.
        if tail <= _NEGLIGIBLE * size or previous / 2 < tail < _NOISIEST * np.abs(values).max():
            series[np.abs(series) <= max(_NEGLIGIBLE * size, 3 * tail)] = 0
            kept = (series != 0) | (m == 0)
            m, series = m[kept], series[kept].astype(complex)
            # On the grid alone, cos(64t) would pass for a constant, and so would a narrow dent.
            mean = series[m == 0].sum()
            misses = probing.series_at_probes(m, series * (m != 0)) - (probed - mean)
            slack = 10 * count * tail + np.spacing(abs(mean))
            if np.abs(misses).max() <= _PROBED * size + slack:
                check_extent(probed.astype(complex))
                return m, series
        previous = tail
    raise _not_smooth(probed, probes)


def _check_period(z: Callable[[Array], Array]) -> None:
    values = _finite(z(_OFF_GRID), _OFF_GRID)
    if not np.abs(z(_OFF_GRID + 2 * PI) - values).max() <= 1e-10 * np.abs(values).max():
        raise InputError(
            "The formula is not periodic: it must repeat when t grows by 2π, so use t "
            "only in terms such as cos(3t), with a whole multiple of t."
        )


def _not_smooth(values: Array, t: Array) -> InputError:
    _finite(np.where(np.abs(values) > 1e9 * np.median(np.abs(values)), np.inf, values), t)
    series = np.fft.fft(values.astype(complex))
    too_fine = np.fft.ifft(series * (np.abs(frequencies_of(len(t))) > MAX_FREQUENCY))
    where = round(float(t[np.abs(too_fine).argmax()]), 3) % round(2 * np.pi, 3)
    return InputError(
        f"The formula is not smooth near t = {where:.3g}: it has a corner, "
        f"a jump, a pole or detail finer than cos({MAX_FREQUENCY}t) there. Round it off, with "
        "sqrt(u^2 + 0.01) in place of abs(u), say."
    )
