"""Laplace's double layer on a surface of revolution, as one kernel for each azimuthal mode."""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import in_parallel
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD, Mesh
from nysapp.operators.kernel import CurveKernel
from nysapp.operators.potential import Potential, Sources
from nysapp.pdes import axisymmetric


@dataclass(frozen=True)
class ModalDoubleLayer(CurveKernel, Potential):
    """k_n for n = 0 … count − 1, all at once. Mode −n has the same kernel as mode n."""

    curve: Curve
    count: int

    @property
    def batch(self) -> tuple[int, ...]:
        return (self.count,)

    @property
    def value_axes(self) -> tuple[int, ...]:
        return self.batch

    def rounding_error(self, nearest: Array, defect: Array) -> Array:
        return nearest * defect.real

    @property
    def interior(self) -> bool:
        return True

    @property
    def jump(self) -> complex:
        return 1.0

    def __call__(self, target: Array, offset: Array) -> Array:
        if not self.closed:
            # Past one end of an arc lies r < 0, so a periodic rule must come in at the other.
            offset = offset - PERIOD * np.floor((target + offset) / PERIOD)
        chord, normal, along_normal = self.curve.chord(target, offset)
        r, r_source = self.curve.point(target).real, self.curve.point(target + offset).real
        columns = np.broadcast_arrays(r, r_source, np.abs(chord) ** 2, normal.real, along_normal)
        pairs = np.stack([column.ravel() for column in columns], axis=1)
        out = np.empty((len(pairs), self.count))
        in_parallel(axisymmetric.fill_pairs, out.size, pairs, out)
        return out.T.reshape(self.count, *chord.shape)

    def matrix(self, mesh: Mesh, log_weights: Array | None = None) -> Array:
        out = np.empty((self.count, mesh.n, mesh.n))
        normals = self.curve.normal(mesh.nodes) * mesh.weights
        in_parallel(axisymmetric.fill_matrix, out.size, self.curve.point(mesh.nodes), normals, out)
        return out

    def sums(self, targets: Array, groups: Array, sources: Sources) -> tuple[Array, Array]:
        values, unit = np.zeros((len(targets), self.count), dtype=complex), np.zeros(len(targets))
        density = np.ascontiguousarray(np.moveaxis(sources.density, 0, -1), dtype=complex)
        arguments = (targets, groups, sources.points, sources.normals, density, values, unit)
        in_parallel(
            axisymmetric.sum_modes,
            values.size * density.shape[1],
            _rate_of_fall(density),
            *arguments,
        )
        return values.T, unit


def _rate_of_fall(density: Array) -> float:
    """A rate f such that mode n of (..., count) is below 2 exp(−nf) times the largest.

    The forward recurrence's rounding grows as exp(nη), so up to η = f their sum loses nothing.
    """
    sizes = np.abs(density).max(axis=(0, 1), initial=1e-300)
    rates = np.log(2 * sizes.max() / sizes[1:]) / np.arange(1, len(sizes))
    return float(rates.min(initial=1))
