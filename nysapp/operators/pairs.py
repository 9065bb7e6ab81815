"""The kernels of S, D, S′ and D′ at pairs of a target x and a source y, in NumPy.

With d = x − y, an isotropic PDE's G(r) and its slope g = −G′/r give

    S: G,    D: (n(y)·d) g,    S′: −(n(x)·d) g,
    D′: (n(x)·n(y)) g + (n(x)·d)(n(y)·d)(k²G − 2g)/r².

D′ is hypersingular. In a difference between two PDEs the pole of g cancels, leaving a logarithm.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.curve import Curve
from nysapp.operators.terms import ADJOINT, DOUBLE, HYPERSINGULAR, SINGLE
from nysapp.pdes.base import PDE

_MIRRORED = 1e-7  # an offset below which n(x)·d is nearer to −n(y)·d than to its rounded self


@dataclass(frozen=True, eq=False)
class Pairs:
    """Points and unit normals are complex. The arrays broadcast to the shape of the chord."""

    chord: Array  # d
    target_normal: Array
    source_normal: Array
    along_source: Array  # n(y)·d
    offset: Array | None = None  # in the parameter, if both lie on a curve

    @classmethod
    def between(cls, x: Array, x_normals: Array, y: Array, y_normals: Array) -> "Pairs":
        """Of each x (M,) with each y (P,). Where they coincide, they are given some distance."""
        chord = x[:, None] - y
        chord[chord == 0] = 1
        return cls(chord, x_normals[:, None], y_normals, (y_normals.conj() * chord).real)

    def with_normals(self, target_sign: Array, source_sign: Array) -> "Pairs":
        normals = target_sign * self.target_normal, source_sign * self.source_normal
        return Pairs(self.chord, *normals, source_sign * self.along_source, self.offset)

    @property
    def along_target(self) -> Array:
        """n(x)·d."""
        plain = (self.target_normal.conj() * self.chord).real
        if self.offset is None:
            return plain
        same_side = np.abs(self.target_normal - self.source_normal) < 1e-3
        return np.where(same_side & (np.abs(self.offset) < _MIRRORED), -self.along_source, plain)


def along_curve(
    curve: Curve, target: Array, offset: Array, slopes: bool = True
) -> tuple[Pairs, Array]:
    """The pairs at (t, t + δ), and the speed at the sources. Only `slopes` need the targets'
    normals."""
    chord, normal, along_normal = curve.chord(target, offset)
    speed = np.abs(normal)
    target_normal = np.sign(curve.normal(target)) if slopes else np.zeros(())
    return Pairs(chord, target_normal, normal / speed, along_normal / speed, offset), speed


def with_diagonal(
    curve: Curve, target: Array, offset: Array, tiny: float
) -> tuple[Pairs, Array, Array]:
    """As `along_curve`, and the offsets. A zero offset gives way to a step of the `tiny` length,
    over which nothing of the curve is left but its curvature."""
    diagonal = offset == 0
    pairs, speed = along_curve(curve, target, np.where(diagonal, 1e-3, offset))
    velocity = curve.derivative(target)
    own_speed = np.abs(velocity)
    curvature = (curve.derivative(target, 2) / velocity).imag / own_speed
    limits = Pairs(
        np.where(diagonal, -tiny * velocity / own_speed, pairs.chord),
        pairs.target_normal,
        np.where(diagonal, pairs.target_normal, pairs.source_normal),
        np.where(diagonal, -curvature * tiny**2 / 2, pairs.along_source),
        offset,
    )
    speed = np.where(diagonal, own_speed, speed)
    return limits, speed, np.where(diagonal, tiny / own_speed, offset)


def combined(
    pde: PDE, factors: Array, pairs: Pairs, pole: bool = True, logs: bool = False
) -> Array:
    """Σ factor × kernel, (rows, columns, ...), with a block of components for each factor.

    With `logs` it is that sum's factor of log r². Without the `pole`, D′ comes without it.
    """
    wanted = np.flatnonzero(factors.any(axis=(1, 2))).tolist() or [SINGLE]
    if pde.isotropic:
        kernels = _isotropic(pde, wanted, pairs, pole, logs)
        blocks = [np.multiply.outer(factors[k], kernels[k]) for k in wanted]
        return np.asarray(sum(blocks[1:], blocks[0]))
    shape, size = np.shape(pairs.chord), pde.components
    total: Any = 0
    for layer in wanted:
        kernel = np.reshape(_general(pde, layer, pairs, logs), (size, size, *shape))
        total = total + np.einsum("ij,ab...->iajb...", factors[layer], kernel)
    return np.reshape(total, (size * factors.shape[1], size * factors.shape[2], *shape))


def _isotropic(
    pde: PDE, wanted: list[int], pairs: Pairs, pole: bool, logs: bool
) -> dict[int, Array]:
    r = np.abs(pairs.chord)
    single, regular = pde.radial(r, 0.0, 1.0) if logs else pde.radial(r, pole=pole)
    slope = regular if pole or logs else regular + 1 / (2 * np.pi * r * r)
    kernels = {SINGLE: single}
    if DOUBLE in wanted:
        kernels[DOUBLE] = slope * pairs.along_source
    if ADJOINT in wanted:
        kernels[ADJOINT] = slope * -pairs.along_target
    if HYPERSINGULAR in wanted:
        facing = (pairs.target_normal.conj() * pairs.source_normal).real
        bent = pairs.along_target * pairs.along_source / (r * r)
        kernels[HYPERSINGULAR] = regular * (facing - 2 * bent) + k_squared(pde) * single * bent
    return kernels


def _general(pde: PDE, layer: int, pairs: Pairs, logs: bool) -> Array:
    d = vectors(pairs.chord)
    if layer == HYPERSINGULAR:
        raise InputError(f"{type(pde).__name__} has no D′: that needs a PDE which defines green.")
    if layer == ADJOINT:
        n = vectors(np.broadcast_to(pairs.target_normal, d.shape[1:]))
        if logs:
            return pde.transposed(pde.log_factors(-d, n, -pairs.along_target)[1])
        return pde.adjoint(d, n, pairs.along_target)
    n = vectors(np.broadcast_to(pairs.source_normal, d.shape[1:]))
    if logs:
        return pde.log_factors(d, n, pairs.along_source)[layer]
    return pde.single(d) if layer == SINGLE else pde.double(d, n, pairs.along_source)


def vectors(points: Array) -> Array:
    """Complex points (...), as a PDE takes them, (2, ...)."""
    return np.array([points.real, points.imag])


def k_squared(pde: PDE) -> complex:
    square = complex(pde.k) ** 2
    return square.real if pde.is_real else square
