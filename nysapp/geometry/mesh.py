"""The two smooth rules on [0, 2π] that every scheme starts from, and functions sampled on them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre

from nysapp.arrays import Array

PERIOD = 2 * np.pi


@cache
def gauss(order: int) -> tuple[Array, Array]:
    """Gauss–Legendre nodes and weights on [−1, 1]."""
    nodes, _ = legendre.leggauss(order)
    # NumPy's own weights are a few units in the last place off, which shows as an error floor.
    x = nodes.astype(np.longdouble)
    series = np.eye(order + 1, dtype=np.longdouble)[order]
    x -= legendre.legval(x, series) / legendre.legval(x, legendre.legder(series))
    weights = 2 / ((1 - x * x) * legendre.legval(x, legendre.legder(series)) ** 2)
    return x.astype(float), weights.astype(float)


def lagrange(nodes: Array, points: Array) -> Array:
    """The Lagrange basis of the nodes (n,) at the points (...,), as (..., n)."""
    same = np.eye(len(nodes), dtype=bool)
    gaps = np.where(same, 1.0, nodes[:, None] - nodes)
    return np.where(same, 1.0, (points[..., None, None] - nodes) / gaps).prod(axis=-1)


def _legendre_series(samples: Array) -> Array:
    """From values at Gauss nodes (..., order) to Legendre coefficients (order, ...)."""
    order = samples.shape[-1]
    to_series = np.linalg.inv(legendre.legvander(gauss(order)[0], order - 1))
    return np.einsum("kj,...j->k...", to_series, samples)


def _share(tail: Array, series: Array) -> float:
    return max(float(np.abs(tail).max() / (np.abs(series).max() or 1)), 1e-16)


class Mesh(ABC):
    """Nodes and weights for smooth integrands. `closed` is false on an open arc."""

    n: int
    closed: bool

    @property
    @abstractmethod
    def nodes(self) -> Array: ...

    @property
    @abstractmethod
    def weights(self) -> Array: ...

    @abstractmethod
    def reach(self, values: Array) -> float:
        """The distance, in the parameter, within which a singularity costs the rule more
        accuracy than these values have. The tail of their series says how much that is."""

    @property
    @abstractmethod
    def pieces(self) -> int:
        """A count of equal 16-point Gauss panels that resolve whatever this mesh does."""

    @abstractmethod
    def piecewise(self, values: Array) -> tuple[float, Array]:
        """The interpolant of values (..., N) on equal panels: where the first panel starts,
        and the values at each panel's Gauss nodes, (..., panels, order)."""

    @property
    def panel_ends(self) -> Array:
        return np.empty(0)


@dataclass(frozen=True)
class Equispaced(Mesh):
    """The periodic trapezoid rule. On an open arc the nodes shift half a step off the ends."""

    n: int
    closed: bool = True

    @property
    def step(self) -> float:
        return PERIOD / self.n

    @property
    def nodes(self) -> Array:
        return self.step * (np.arange(self.n) + (0.0 if self.closed else 0.5))

    @property
    def weights(self) -> Array:
        return np.full(self.n, self.step)

    def reach(self, values: Array) -> float:
        # The rule's error is exp(−2π d/h); the interpolant's is its tail times exp(−π d/h).
        series = np.fft.fft(values)
        tail = _share(series[..., 7 * self.n // 16 : 9 * self.n // 16 + 1], series)
        return self.step * float(np.clip(-np.log(tail) / np.pi, 3, 7))

    @property
    def pieces(self) -> int:
        return -(-self.n // 6)

    def piecewise(self, values: Array) -> tuple[float, Array]:
        shifts = self.step * (gauss(16)[0] + 1) / 2
        phases = np.exp(1j * np.outer(np.fft.fftfreq(self.n, 1 / self.n), shifts))
        if self.n % 2 == 0:
            phases[self.n // 2] = phases[self.n // 2].real
        shifted = np.fft.ifft(np.fft.fft(values)[..., None] * phases, axis=-2)
        return float(self.nodes[0]), shifted if np.iscomplexobj(values) else shifted.real


@dataclass(frozen=True)
class Panels(Mesh):
    """Equal panels with `order` Gauss–Legendre nodes each."""

    n: int
    order: int
    closed: bool = True

    @property
    def count(self) -> int:
        return self.n // self.order

    @property
    def length(self) -> float:
        return PERIOD / self.count

    @property
    def nodes(self) -> Array:
        within = (gauss(self.order)[0] + 1) / 2
        return self.length * np.add.outer(np.arange(self.count), within).ravel()

    @property
    def weights(self) -> Array:
        return np.tile(gauss(self.order)[1] * self.length / 2, self.count)

    def reach(self, values: Array) -> float:
        # On Bernstein's ellipse ρ the rule's error is ρ^(−2·order), and the interpolant's is its
        # tail times ρ^(−order).
        series = _legendre_series(self.piecewise(values)[1])
        rho = _share(series[-1], series) ** (-1 / self.order)
        return self.length * float(np.clip(rho / 4, 0.6, 1.5))

    @property
    def pieces(self) -> int:
        return self.count

    @property
    def panel_ends(self) -> Array:
        return self.length * np.arange(self.count + (not self.closed))

    def piecewise(self, values: Array) -> tuple[float, Array]:
        return 0.0, values.reshape(*values.shape[:-1], self.count, self.order)


@dataclass(frozen=True, eq=False)
class Density:
    """Values (..., N) at a mesh's nodes. Calling it interpolates as the mesh's schemes assume:
    trigonometrically between equispaced nodes, and by one polynomial on each panel."""

    mesh: Mesh
    values: Array

    def __call__(self, t: Array) -> Array:
        start, series = self._series
        count = series.shape[-1]
        position = (t - start) * (count / PERIOD)
        # Rounding must not move a panel's left end onto the panel before it.
        panel = np.floor(position + 1e-9)
        if not self.mesh.closed:
            panel = np.minimum(panel, count - 1)
        powers = legendre.legvander(2 * (position - panel).ravel() - 1, len(series) - 1)
        index = panel.astype(int).ravel() % count
        total = sum(term[..., index] * power for term, power in zip(series, powers.T, strict=True))
        return np.reshape(total, self.values.shape[:-1] + np.shape(t))

    @cached_property
    def _series(self) -> tuple[float, Array]:
        start, samples = self.mesh.piecewise(self.values)
        return start, _legendre_series(samples)

    def __reduce__(self) -> tuple[type["Density"], tuple[Mesh, Array]]:
        return Density, (self.mesh, self.values)  # the series is large, and quick to rebuild
