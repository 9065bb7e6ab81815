"""How many nodes a curve's shape needs, whatever the wavenumber.

The trapezoid rule's error falls as exp(−Nd), where d is the distance from the real axis to the
integrand's nearest singularity in the parameter. A gap between two parts of the curve puts one
at d = gap/|z'|. A sharp turn puts one at a complex zero of z', which shows in how slowly the
Fourier series of the unit tangent decays.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.spatial import KDTree

from nysapp.arrays import as_xy
from nysapp.geometry.series import FourierSeries, frequencies_of
from nysapp.text import brief, place

_DECAY = 14  # N·d for six digits
_TANGENT_TAIL = 1e-3  # the series' size at the frequency N/2, for as many
_TURN = 7  # nodes for each radian that the tangent turns per unit of t, for as many
_FINEST = 2**15
_NEIGHBOURS = 10
_PRACTICAL_N = 20_000


@dataclass(frozen=True)
class Resolution:
    n: int  # gives six digits or more with a high-order scheme
    where: complex  # the place that needs them
    gap: float | None  # the width there, if the cause is a gap and not a turn
    size: float  # the curve's diameter

    def unmet_by(self, n: int) -> bool:
        """Whether n nodes give under four digits or so."""
        return 2 * n < self.n

    def advice(self, n: int, enough: int) -> str:
        """The warning for n nodes, where the whole problem needs about `enough`."""
        at = place(self.where, self.size)
        if self.gap is None:
            cause, cure = f"turns too sharply near {at} for N = {n}", "round the turn"
        else:
            cause = f"nearly touches itself near {at}, where N = {n} cannot resolve a gap of "
            cause, cure = cause + brief(self.gap, 2), "widen the gap"
        unit = 10 ** max(1, len(str(enough)) - 2)
        suggested = unit * math.ceil(enough / unit)
        if suggested > _PRACTICAL_N:
            return f"The curve {cause}: it needs N = {suggested} or more, so {cure}."
        return f"The curve {cause}: try N = {suggested}."


Demand = Resolution  # the name in curves that an earlier release pickled


@lru_cache(maxsize=32)
def resolution_of(series: FourierSeries, diameter: float) -> Resolution:
    n, t = _sharpest_turn(series.centred)
    distance, at, width = _narrowest_gap(series.centred)
    gap = None
    # The two flanks of a sharp tip are close as well; there the turn is the better description.
    if 1.2 * n * distance < _DECAY:
        t, gap = at, width
    n = max(n, math.ceil(_DECAY / max(distance, 1e-9)))
    return Resolution(n, complex(series.point(np.array(t))), gap, diameter)


def _sharpest_turn(curve: FourierSeries) -> tuple[int, float]:
    """The N that resolves the unit tangent, and the parameter at which it turns fastest."""
    count = 2 ** math.ceil(math.log2(curve.samples + 1))
    while True:
        tangent = np.exp(1j * np.angle(curve.sampled(count, 1)))
        large = np.abs(np.fft.fft(tangent, norm="forward")) > _TANGENT_TAIL
        highest = int(np.abs(frequencies_of(count))[large].max(initial=1))
        turns = np.abs(np.roll(tangent, -1) - tangent)
        if turns.max() < 0.5 or count >= _FINEST:
            break
        count *= 4
    # A narrow tip adds little to each term of the series, but needs its nodes all the same.
    n = max(2 * highest, math.ceil(_TURN * turns.max() * count / (2 * np.pi)))
    return n, 2 * np.pi * (float(turns.argmax()) + 0.5) / count


def _narrowest_gap(curve: FourierSeries) -> tuple[float, float, float]:
    """The least gap/|z'| between parts of the curve that face each other, the parameter at which
    it occurs, and the gap. Infinite if no gap is narrow enough to matter."""
    count = curve.samples
    best = (math.inf, 0.0, math.inf)
    # Near neighbours among fine samples show the narrow gaps, and among coarse ones the wide.
    while count >= 90 and math.isinf(best[0]):
        step, z, velocity = 2 * np.pi / count, curve.sampled(count), curve.sampled(count, 1)
        j = KDTree(as_xy(z)).query(as_xy(z), _NEIGHBOURS)[1].ravel()
        i = np.repeat(np.arange(count), _NEIGHBOURS)
        i, j = np.r_[i, j], np.r_[j, i]
        arc = np.cumsum(np.abs(z - np.roll(z, 1)))
        along = np.abs(arc[i] - arc[j])
        apart = np.minimum(along, arc[-1] - along) > 2.5 * np.abs(z[i] - z[j])
        i, j = i[apart], j[apart]
        offset = (z[i] - z[j]) * velocity[j].conj() / (np.abs(velocity[j]) ** 2 + 1e-300)
        facing = np.flatnonzero(np.abs(offset.real) < step)
        if len(facing):
            k = facing[np.abs(offset.imag[facing]).argmin()]
            distance = abs(offset[k].imag)
            best = (distance, step * i[k], distance * abs(velocity[j[k]]))
            if distance < step / 4:
                best = _close_in(curve, step * i[k], step * (j[k] + offset[k].real), step)
        count //= 4
    return float(best[0]), float(best[1]), float(best[2])


def _close_in(curve: FourierSeries, t: float, s: float, width: float) -> tuple[float, float, float]:
    """The same three numbers, for a gap between z(t) and z(s) that is finer than the samples."""
    for _ in range(4):
        trials = t + width * np.linspace(-1, 1, 33)
        points = curve.point(trials)
        feet = curve.foot(points, np.full(len(trials), s), 2 * width, steps=3)
        gaps = np.abs(curve.point(feet) - points)
        # Beside a tip the foot can slide round to the point itself.
        gaps[np.abs(np.sin((feet - trials) / 2)) < abs(math.sin((s - t) / 2)) / 2] = np.inf
        k = gaps.argmin()
        t, s, width = trials[k], feet[k], width / 12
    return gaps[k] / abs(curve.derivative(np.array(s))), t, gaps[k]
