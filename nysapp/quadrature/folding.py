"""Any periodic scheme on an open arc, by the cosine substitution t = π(1 − cos θ).

A whole period of θ goes along the arc and back, so the kernel is singular at θ′ = θ and at θ′ = −θ:

    log δ² = L(θ′ − θ) + L(θ′ + θ) + 2 log(π/2),    π² sin θ sin θ′/δ² = S(θ′ − θ) − S(θ′ + θ),

for the periodic logarithm L and the periodic pole S. The density is even, or for the pole odd, so
both places give the same integral, and the second can be moved onto the first. The scheme corrects
that one. Folded back onto the arc, the rest is the smooth rule again.
"""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.cosine import CosineMesh, parameter_at
from nysapp.geometry.mesh import PERIOD
from nysapp.operators.kernel import Kernel
from nysapp.quadrature.base import Correction, Scheme
from nysapp.singularities import LOG, Singularity


@dataclass(frozen=True)
class Unfolded(Kernel):
    """An arc's kernel in θ, singular only at θ′ = θ. It acts on σ·dt/dθ, or with a pole on σ."""

    arc: Kernel

    @property
    def singularity(self) -> Singularity:  # type: ignore[override]
        return self.arc.singularity

    @property
    def unknowns(self) -> int:
        return self.arc.unknowns

    @property
    def has_split(self) -> bool:
        return True

    @property
    def has_logarithm(self) -> bool:
        return True

    def position(self, t: Array) -> Array:
        return self.arc.position(parameter_at(t))

    def __call__(self, target: Array, offset: Array) -> Array:
        phi, psi = self.split(target, offset)
        values = phi * self.singularity(offset) + psi
        if self.singularity.is_pole:
            values += self.log_factor(target, offset) * LOG(offset)
        return values

    def factor(self, target: Array, offset: Array) -> Array:
        phi = self.arc.factor(*_on_arc(target, offset))
        return phi / _speed(target) if self.singularity.is_pole else phi

    def log_factor(self, target: Array, offset: Array) -> Array:
        factor = self.arc.log_factor(*_on_arc(target, offset))
        return factor * _speed(target + offset) if self.singularity.is_pole else factor

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        t, step = _on_arc(target, offset)
        phi, psi = self.arc.split(t, step)
        # From the arc's own periodic logarithm to log δ², and on to the two in θ.
        constant = np.log(np.pi / 2 * np.sinc(step / PERIOD))
        if not self.singularity.is_pole:
            return phi, psi / 2 + phi * constant
        rest = (psi + phi * _beyond_pole(step)) / 2 + self.arc.log_factor(t, step) * constant
        return phi / _speed(target), rest * _speed(target + offset)


def _on_arc(target: Array, offset: Array) -> tuple[Array, Array]:
    step = PERIOD * np.sin(target + offset / 2) * np.sin(offset / 2)
    return parameter_at(target), np.where(np.abs(target + offset / 2) % np.pi < 1e-14, 0.0, step)


def _speed(angle: Array) -> Array:
    """dt/dθ."""
    return np.pi * np.sin(angle)


def _beyond_pole(step: Array) -> Array:
    """S(δ) − 1/δ²."""
    small = np.abs(step) < 0.03
    apart = np.where(small, 1.0, step)
    series = 1 / 12 + step**2 / 240 + step**4 / 6048 + step**6 / 172_800
    return np.where(small, series, 0.25 / np.sin(apart / 2) ** 2 - apart**-2)


def folded(scheme: Scheme, kernel: Kernel, mesh: CosineMesh) -> Correction:
    """The scheme's correction on the arc."""
    unfolded, angles, n = Unfolded(kernel), mesh.angles, mesh.n
    whole = scheme.correction(unfolded, mesh.unfolded)
    there = whole.rows < n
    parts = [Correction(whole.rows[there], whole.columns[there], whole.values[..., there])]

    rows = np.arange(n)
    shifts = np.arange(1, 2 * n)
    offsets = mesh.unfolded.offsets(np.array(0), shifts)
    if whole.log_weights is not None:
        values = whole.log_weights[shifts] * unfolded.log_factor(angles[:, None], offsets)
        parts.append(Correction.banded(rows, shifts, values, 2 * n))
    for each in whole.circulants:
        values = each.weights[shifts] * unfolded.factor(angles[:, None], offsets)
        parts.append(Correction.banded(rows, shifts, values, 2 * n))
    # The smooth rule leaves out a node's own mirror image, with the diagonal.
    parts.append(Correction(rows, 2 * n - 1 - rows, mesh.step * unfolded(angles, -2 * angles)))

    total = Correction.total(parts)
    back = total.columns >= n
    columns = np.where(back, 2 * n - 1 - total.columns, total.columns)
    factors = np.where(back, -1.0, 1.0) if mesh.vanishing else _speed(angles[columns])
    return Correction(total.rows, columns, total.values * factors)
