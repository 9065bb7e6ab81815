"""The two smooth rules on [0, 2π] that every scheme starts from, and functions sampled on them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre

from nysapp.arrays import Array
from nysapp.compiled import compiled, times

PERIOD = 2 * np.pi
_FEWEST_PIECES = 24  # enough to follow a curve, however small N is


@cache
def gauss(order: int) -> tuple[Array, Array]:
    """Gauss–Legendre nodes and weights on [−1, 1]."""
    nodes, weights = long_gauss(order)
    return nodes.astype(float), weights.astype(float)


def long_gauss(order: int) -> tuple[Array, Array]:
    """The same in long doubles."""
    nodes, _ = legendre.leggauss(order)
    # NumPy's own weights are a few units in the last place off, which shows as an error floor.
    x = nodes.astype(np.longdouble)
    series = np.eye(order + 1, dtype=np.longdouble)[order]
    x -= legendre.legval(x, series) / legendre.legval(x, legendre.legder(series))
    weights = 2 / ((1 - x * x) * legendre.legval(x, legendre.legder(series)) ** 2)
    return x, weights


def lagrange(nodes: Array, points: Array) -> Array:
    """The Lagrange basis of the nodes (n,) at the points (...,), as (..., n)."""
    same = np.eye(len(nodes), dtype=bool)
    gaps = np.where(same, 1.0, nodes[:, None] - nodes)
    return np.where(same, 1.0, (points[..., None, None] - nodes) / gaps).prod(axis=-1)


def legendre_series(samples: Array) -> Array:
    """From values at Gauss nodes (..., order) to Legendre coefficients (order, ...)."""
    return np.einsum("kj,...j->k...", _to_series(samples.shape[-1]), samples)


@cache
def _to_series(order: int) -> Array:
    return np.linalg.inv(legendre.legvander(gauss(order)[0], order - 1))


def joined_parameter(parameters: Sequence[Sequence[float] | Array]) -> Array:
    """Parameters of several curves, each on [0, 2π], as those of one boundary, in equal turns."""
    return np.concatenate([np.add(t, PERIOD * k) for k, t in enumerate(parameters)]) / len(
        parameters
    )


def by_part(t: Array, count: int, function: Callable[[int, Array], Array]) -> Array:
    """function(k, s) → (..., M) at a boundary's parameters t, from each curve k's own s (M,)."""
    stretched = np.ravel(t) % PERIOD * count
    # Rounding must not move a curve's first point onto the curve before it.
    part = np.minimum(stretched / PERIOD + max(1e-14, 6e-16 * count), count - 1).astype(int)
    own = np.maximum(stretched - PERIOD * part, 0)
    found = [function(k, own[part == k]) for k in (np.unique(part) if len(part) else [0])]
    joined = np.concatenate(found, axis=-1)
    values = np.empty_like(joined)
    values[..., np.argsort(part, kind="stable")] = joined
    return values.reshape(values.shape[:-1] + np.shape(t))


def on_either_side(nodes: Array, t: float) -> Array:
    """Which two of the nodes (N,) lie just before and just after this parameter."""
    beyond = (nodes - t) % PERIOD
    return (beyond == beyond.min()) | (beyond == beyond.max())


def wrapped(values: Array, period: float) -> Array:
    """To within half a period of 0."""
    return values - period * np.round(values / period)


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

    @property
    def parts(self) -> tuple["Mesh", ...]:
        """One mesh for each curve of a boundary."""
        return (self,)

    @property
    def unrefined(self) -> "Mesh":
        """That of the system, if a density was recovered on this one after the solve."""
        return self

    @property
    def starts(self) -> Array:
        """The number of each part's first node."""
        return np.cumsum([0, *(each.n for each in self.parts[:-1])])

    def offsets(self, targets: Array, sources: Array) -> Array:
        """s − t between the nodes with these numbers, the short way round. An even mesh gives it
        with no rounding from t and s themselves, which a steep kernel would magnify."""
        nodes = self.nodes
        return wrapped(nodes[sources] - nodes[targets], PERIOD)

    def derivative(self, values: Array) -> Array:
        """Of the interpolant of values (..., N), at the nodes."""
        raise NotImplementedError

    @abstractmethod
    def reach(self, values: Array) -> float | Array:
        """The distance from each node, in the parameter, within which a singularity costs the rule
        more accuracy than these values have. The tail of their series says how much that is."""

    @property
    @abstractmethod
    def pieces(self) -> int:
        """A count of 16-point Gauss panels that resolve whatever this mesh does."""

    @property
    def cuts(self) -> Array:
        """The ends of such panels, from 0 to 2π inclusive."""
        return np.linspace(0, PERIOD, self.pieces * -(-_FEWEST_PIECES // self.pieces) + 1)

    def evened(self, t: Array) -> Array:
        """The parameters, stretched so that the mesh's panels become equal."""
        return t

    @abstractmethod
    def piecewise(self, values: Array) -> tuple[float, Array]:
        """The interpolant of values (..., N) on panels: where the first panel starts, and the
        values at each panel's Gauss nodes, (..., panels, order)."""

    @property
    def panel_ends(self) -> Array:
        return np.empty(0)


@dataclass(frozen=True)
class Equispaced(Mesh):
    """The periodic trapezoid rule. The nodes shift off the ends of an open arc, and off corners."""

    n: int
    closed: bool = True
    corners: tuple[float, ...] = ()

    @property
    def step(self) -> float:
        return PERIOD / self.n

    @property
    def nodes(self) -> Array:
        return self.step * (np.arange(self.n) + self._shift)

    @property
    def _shift(self) -> float:
        """The fraction of a step that keeps every node farthest from a corner."""
        if not self.corners:
            return 0.0 if self.closed else 0.5
        taken = np.sort(np.round(np.array(self.corners) / self.step, 9) % 1)
        gaps = np.diff(taken, append=taken[0] + 1)
        return float((taken + gaps / 2)[gaps.argmax()] % 1)

    @property
    def weights(self) -> Array:
        return np.full(self.n, self.step)

    def offsets(self, targets: Array, sources: Array) -> Array:
        return self.step * wrapped(sources - targets, self.n)

    def derivative(self, values: Array) -> Array:
        m = np.fft.fftfreq(self.n, 1 / self.n)
        return np.fft.ifft(np.fft.fft(values) * np.where(2 * m == -self.n, 0, 1j * m))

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


class PanelMesh(Mesh):
    """Panels with `order` Gauss–Legendre nodes each, and an end on each of the `corners`."""

    order: int
    corners: tuple[float, ...] = ()

    @property
    @abstractmethod
    def ends(self) -> Array:
        """From 0 to 2π inclusive, (count + 1,)."""

    @property
    @abstractmethod
    def lengths(self) -> Array: ...

    @property
    def count(self) -> int:
        return self.n // self.order

    @property
    def weights(self) -> Array:
        return np.outer(self.lengths / 2, gauss(self.order)[1]).ravel()

    def beside(self, side: int) -> Array:
        """The panels that run on smoothly into one of comparable length, before them (−1) or
        after them (1). Side 0 gives every panel."""
        panels, lengths = np.arange(self.count), self.lengths
        if side == 0:
            return panels
        breaks = self.corners if self.closed else (0.0, *self.corners)
        smooth = np.roll(~np.isin(self.ends[:-1], breaks), -(side > 0))
        return panels[smooth & comparable(lengths, np.roll(lengths, -side))]

    def derivative(self, values: Array) -> Array:
        """On a closed curve, or of values that vanish at the ends. The small jumps between panels
        are spread over them: left out, those beside a corner would make an error that is felt
        everywhere."""
        series = self.series(values)
        first, last = np.moveaxis(legendre.legval([-1, 1], series), -1, 0)
        jumps = first - np.roll(last, 1, axis=-1)
        later = np.roll(jumps, -1, axis=-1)
        if not self.closed:
            jumps[..., 0], later[..., -1] = 2 * first[..., 0], -2 * last[..., -1]
        slopes = legendre.legval(gauss(self.order)[0], legendre.legder(series))
        slopes += (jumps + later)[..., None] / 4
        return (slopes * (2 / self.lengths[:, None])).reshape(values.shape)

    def reach(self, values: Array) -> Array:
        # On Bernstein's ellipse ρ the rule's error is ρ^(−2·order), and the interpolant's is its
        # tail times ρ^(−order).
        series = self.series(values)
        rho = _share(series[-1], series) ** (-1 / self.order)
        return np.repeat(self.lengths, self.order) * np.clip(rho / 4, 0.6, 1.5)

    def series(self, values: Array) -> Array:
        """Each panel's Legendre coefficients of the values (..., N), as (order, ..., count)."""
        return legendre_series(self.piecewise(values)[1])

    def missing_terms(self, values: Array) -> Array:
        """The size of the first Legendre term that each panel lacks, forecast from the last four.
        They are taken in pairs, as symmetry can hide every other term."""
        earlier, last = np.abs(self.series(values)[-4:]).reshape(2, -1, self.count).max(axis=1)
        return last * np.minimum(1, last / (earlier + 1e-300))

    def defects(self, values: Array) -> Array:
        """Each panel's share of the error in the mean square."""
        return self.missing_terms(values) * np.sqrt(self.lengths / PERIOD)

    @property
    def pieces(self) -> int:
        return self.count

    @property
    def panel_ends(self) -> Array:
        return self.ends[: self.count + (not self.closed)]

    def piecewise(self, values: Array) -> tuple[float, Array]:
        return 0.0, values.reshape(*values.shape[:-1], self.count, self.order)


def comparable(lengths: Array, others: Array) -> Array:
    """Whether they are within a factor of two, allowing for rounding in the shortest panels."""
    return np.maximum(lengths / others, others / lengths) < 2.0001


@dataclass(frozen=True)
class Panels(PanelMesh):
    """Equal panels."""

    n: int
    order: int
    closed: bool = True

    @property
    def length(self) -> float:
        return PERIOD / self.count

    @property
    def ends(self) -> Array:
        return self.length * np.arange(self.count + 1)

    @property
    def lengths(self) -> Array:
        return np.full(self.count, self.length)

    @property
    def nodes(self) -> Array:
        within = (gauss(self.order)[0] + 1) / 2
        return self.length * np.add.outer(np.arange(self.count), within).ravel()

    def offsets(self, targets: Array, sources: Array) -> Array:
        x = gauss(self.order)[0]
        panels = wrapped(sources // self.order - targets // self.order, self.count)
        return self.length * (panels + (x[sources % self.order] - x[targets % self.order]) / 2)


@dataclass(frozen=True, repr=False)
class UnevenPanels(PanelMesh):
    """Panels between any `breaks`, which rise from 0 to 2π."""

    breaks: tuple[float, ...]
    order: int
    closed: bool = True
    corners: tuple[float, ...] = ()

    @property
    def n(self) -> int:  # type: ignore[override]
        return self.order * (len(self.breaks) - 1)

    @property
    def ends(self) -> Array:
        return np.array(self.breaks)

    @property
    def lengths(self) -> Array:
        return np.diff(self.breaks)

    @property
    def nodes(self) -> Array:
        within = (gauss(self.order)[0] + 1) / 2
        return (self.ends[:-1, None] + np.outer(self.lengths, within)).ravel()

    @property
    def cuts(self) -> Array:
        parts = np.ceil(self.lengths * _FEWEST_PIECES / PERIOD).astype(int)
        steps = np.repeat(1 / parts, parts)
        whole = np.repeat(np.arange(self.count), parts)
        within = np.arange(parts.sum()) - np.repeat(np.cumsum(parts) - parts, parts)
        return np.append(self.ends[whole] + self.lengths[whole] * steps * within, PERIOD)

    def evened(self, t: Array) -> Array:
        equal = np.linspace(0, PERIOD, self.count + 1)
        return np.interp(t % PERIOD if self.closed else t, self.ends, equal)

    def __repr__(self) -> str:
        return f"<{self.count} uneven panels of {self.order} nodes>"


@dataclass(frozen=True, repr=False)
class Meshes(Mesh):
    """A mesh on each curve of a boundary. Whatever interpolates must ask the `parts`."""

    meshes: tuple[Mesh, ...]
    closed = True

    @property
    def parts(self) -> tuple[Mesh, ...]:
        return self.meshes

    @property
    def unrefined(self) -> Mesh:
        return Meshes(tuple(each.unrefined for each in self.meshes))

    @cached_property
    def n(self) -> int:  # type: ignore[override]
        return sum(each.n for each in self.meshes)

    @property
    def nodes(self) -> Array:
        return joined_parameter([each.nodes for each in self.meshes])

    @property
    def weights(self) -> Array:
        return np.concatenate([each.weights for each in self.meshes]) / len(self.meshes)

    @property
    def panel_ends(self) -> Array:
        return joined_parameter([each.panel_ends for each in self.meshes])

    @property
    def pieces(self) -> int:
        return sum(each.pieces for each in self.meshes)

    def reach(self, values: Array) -> Array:
        raise NotImplementedError

    def piecewise(self, values: Array) -> tuple[float, Array]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{self.n} nodes on {len(self.meshes)} curves>"


def joined(meshes: Sequence[Mesh]) -> Mesh:
    return meshes[0] if len(meshes) == 1 else Meshes(tuple(meshes))


def side_by_side(values: Sequence[Array]) -> Array:
    """Each curve's values at its nodes, as the boundary's. A curve with one unknown among curves
    with two gets zeros for the second."""
    if len({each.ndim for each in values}) > 1:
        values = [each if each.ndim > 1 else np.array([each, 0 * each]) for each in values]
    return np.concatenate(values, axis=-1)


@dataclass(frozen=True, eq=False)
class Density:
    """Values (..., N) at a mesh's nodes. Calling it interpolates as the mesh's schemes assume:
    trigonometrically between equispaced nodes, and by one polynomial on each panel."""

    mesh: Mesh
    values: Array

    @property
    def solved(self) -> "Density":
        """At the nodes of the system that it came from."""
        return self

    @property
    def weighted(self) -> "Density":
        """On the system's mesh, whose rule integrates it rightly against any smooth function.
        Beside a compressed corner its values are not the density's."""
        return self

    @cached_property
    def parts(self) -> list["Density"]:
        """On each curve of a boundary, in that curve's own parameter."""
        values = np.split(self.values, self.mesh.starts[1:], axis=-1)
        return list(map(Density, self.mesh.parts, values))

    def on_curve(self, k: int, unknowns: int) -> "Density":
        """One of the `parts`, without the idle unknown of a curve that has only one."""
        part = self.parts[k]
        if unknowns == 1 and len(self.parts) > 1 and part.values.ndim > 1:
            return Density(part.mesh, part.values[0])
        return part

    def __call__(self, t: Array) -> Array:
        if (count := len(self.mesh.parts)) > 1:
            return by_part(t, count, lambda k, s: self.parts[k](s))
        start, series = self._series
        position = np.ravel((self.mesh.evened(t) - start) * (series.shape[1] / PERIOD))
        values = _from_series(series, position.astype(float), bool(self.mesh.closed))
        return values.reshape(self.values.shape[:-1] + np.shape(t))

    @cached_property
    def _series(self) -> tuple[float, Array]:
        """Where the first panel starts, and Legendre coefficients (functions, panels, order)."""
        start, samples = self.mesh.piecewise(self.values)
        series = np.moveaxis(legendre_series(samples), 0, -1)
        dtype = complex if np.iscomplexobj(series) else float
        return start, np.ascontiguousarray(series.reshape(-1, *series.shape[-2:]), dtype)

    def __reduce__(self) -> tuple[type["Density"], tuple[Mesh, Array]]:
        return Density, (self.mesh, self.values)  # the series is large, and quick to rebuild


@compiled
def _from_series(series: Array, positions: Array, closed: bool) -> Array:
    """At positions (M,) that count the panels, as (functions, M)."""
    functions, count, order = series.shape
    out = np.empty((functions, len(positions)), series.dtype)
    degrees = np.arange(1.0, order + 1)
    rising = (2 * degrees - 1) / degrees
    falling = (degrees - 1) / degrees
    for i, position in enumerate(positions):
        # Rounding must not move a panel's left end onto the panel before it.
        panel = np.floor(position + 1e-9)
        if not closed:
            panel = min(panel, count - 1.0)
        x = 2 * (position - panel) - 1
        index = int(panel) % count if abs(panel) < 1e18 else 0
        for function in range(functions):
            coefficients = series[function, index]
            before = 0.0
            power = 1.0
            total = coefficients[0]
            for k in range(order - 1):
                before, power = power, rising[k] * x * power - falling[k] * before
                total += times(coefficients[k + 1], power)
            out[function, i] = total
    return out
