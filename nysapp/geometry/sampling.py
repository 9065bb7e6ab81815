"""From a periodic function to its Fourier series, at machine precision."""

from collections.abc import Callable

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry import probing
from nysapp.geometry.series import MAX_FREQUENCY, frequencies_of

# Extended precision, where there is one, keeps the rounding of 100t out of cos(100t).
PI = 4 * np.arctan(np.longdouble(1))
_OFF_GRID = 2 * PI * (np.arange(1, 24) * probing.GOLDEN % 1)
_NEGLIGIBLE = 3e-17  # a coefficient, as a share of the curve's size
_NOISIEST = 1e-13
_PROBED = 1e-12  # how far the series may lie from a probe, as such a share


def check_finite(values: Array, t: Array) -> Array:
    bad = ~(np.abs(values) < 1e100)
    if bad.any():
        raise InputError(
            f"The formula is not a finite real number at t = {float(t[bad.argmax()]):.3g}: look "
            "for a division by zero, an overflow, or a root or logarithm of a negative number."
        )
    return values


def series_of(z: Callable[[Array], Array]) -> tuple[Array, Array]:
    """Frequencies and coefficients: double the samples until the series' upper half is rounding,
    and the series meets the function at every probe. It is given t in extended precision."""
    coarse = 2 * PI * np.arange(64) / 64
    check_finite(z(coarse), coarse)  # a pole at a round value of t is met exactly only here
    _check_period(z)
    probes = probing.probes().astype(np.longdouble)
    probed = check_finite(z(probes), probes)
    size, previous = np.abs(probed - probed.mean()).max(), np.inf
    for count in (2**power for power in range(6, (4 * MAX_FREQUENCY).bit_length())):
        t = 2 * PI * np.arange(count) / count
        values = check_finite(z(t), t)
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
                return m, series
        previous = tail
    raise _not_smooth(probed, probes)


def _check_period(z: Callable[[Array], Array]) -> None:
    values = check_finite(z(_OFF_GRID), _OFF_GRID)
    if not np.abs(z(_OFF_GRID + 2 * PI) - values).max() <= 1e-10 * np.abs(values).max():
        raise InputError(
            "The formula is not periodic: it must come back to its start as t grows by 2π, as "
            "terms such as cos(3t) do, with a whole multiple of t."
        )


def _not_smooth(values: Array, t: Array) -> InputError:
    check_finite(np.where(np.abs(values) > 1e9 * np.median(np.abs(values)), np.inf, values), t)
    series = np.fft.fft(values.astype(complex))
    too_fine = np.fft.ifft(series * (np.abs(frequencies_of(len(t))) > MAX_FREQUENCY))
    where = round(float(t[np.abs(too_fine).argmax()]), 3) % round(2 * np.pi, 3)
    return InputError(
        f"The formula is not smooth near t = {where:.3g}: it has a cusp, "
        f"a jump, a pole or detail finer than cos({MAX_FREQUENCY}t) there. Round it off, with "
        "sqrt(u^2 + 0.01) in place of abs(u), say."
    )
