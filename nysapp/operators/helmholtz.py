"""Helmholtz's single and double layers, and their combination in one compiled pass."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled, in_parallel
from nysapp.errors import check_number
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Mesh
from nysapp.operators import outgoing
from nysapp.operators.expansion import two_sided
from nysapp.operators.kernel import periodic_log
from nysapp.operators.layer import LayerKernel
from nysapp.operators.potential import Sources
from nysapp.operators.traces import Term, Traces
from nysapp.pdes.hankel import bessel, hankel

SIZE_RANGE = (1e-6, 2e4)  # of wavenumber × diameter
_TILE = 32
_BLOCK = 256


@dataclass(frozen=True)
class CombinedField(LayerKernel):
    """k(t, s) = (∂Φ/∂n(y) − iηΦ)|z'(s)|, with Φ = (i/4) H₀(ωr), r = |x − y|, x = z(t), y = z(s):

    k = (iω H₁(ωr) n·(x − y)/r + η H₀(ωr)) |z'(s)|/4, where η is the coupling.

    Its split follows Kress (1991): φ is k with each H replaced by iJ/π.
    """

    wavenumber: float
    coupling: float
    double: float = 1.0  # the factor of ∂Φ/∂n; zero leaves the single layer

    @property
    def has_split(self) -> bool:
        return True

    @property
    def has_expansion(self) -> bool:
        return True

    @property
    def has_fast_sum(self) -> bool:
        return True

    @property
    def has_far_field(self) -> bool:
        return True

    @property
    def oscillation(self) -> float:
        return self.wavenumber

    @property
    def jump(self) -> complex:
        return self.double

    @property
    def laplace_double_layer(self) -> "CombinedField":
        # The difference from Laplace's kernel is of order (ωr)², which is below rounding.
        return CombinedField(self.curve, 1e-10 / self.curve.diameter, coupling=0.0)

    @property
    def traces(self) -> Traces:
        """It does all that this class does but the expansion, and is slower."""
        return Traces(self.curve, (Term(self.wavenumber, self.double, -1j * self.coupling),))

    def __call__(self, target: Array, offset: Array) -> Array:
        return self._with_log_factor(target, offset)[0]

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        diagonal = offset == 0
        offset = np.where(diagonal, 1.0, offset)
        values, phi = self._with_log_factor(target, offset)
        velocity = self.curve.derivative(target)
        speed = np.abs(velocity)
        single = self.coupling * speed / 4
        log = np.log(self.wavenumber * speed / 2) + np.euler_gamma
        bending = (self.curve.derivative(target, 2) / velocity).imag
        limit = single * (1 + 2j / np.pi * log) - self.double * bending / (4 * np.pi)
        psi = np.where(diagonal, limit, values - phi * periodic_log(offset))
        return np.where(diagonal, 1j / np.pi * single, phi), psi

    def _with_log_factor(self, target: Array, offset: Array) -> tuple[Array, Array]:
        chord, normal, along_normal = self.curve.chord(target, offset)
        distance = np.abs(chord)
        h0, h1 = hankel(self.wavenumber * distance)
        single = self.coupling / 4 * np.abs(normal)
        double = self.double * self.wavenumber / 4 * along_normal / distance
        return 1j * double * h1 + single * h0, (1j * single * h0.real - double * h1.real) / np.pi

    def expanded(self, target: Array, offset: Array, radius: Array) -> Array:
        chord, normal, _ = self.curve.chord(target, offset)
        turn = np.exp(-1j * np.angle(self.curve.normal(target)))  # puts the centres on the x axis
        return two_sided(
            self.wavenumber,
            self.coupling,
            self.double,
            -chord * turn,
            normal * turn,
            radius.ravel(),
        )

    def matrix(self, mesh: Mesh, log_weights: Array | None = None) -> Array:
        points, normals = self.curve.point(mesh.nodes), self.curve.normal(mesh.nodes)
        logs = np.zeros(mesh.n) if log_weights is None else log_weights / np.pi
        out = np.empty((mesh.n, mesh.n), dtype=complex)
        arguments = (self.coupling, self.double, points, normals, mesh.weights, logs, out)
        in_parallel(_fill_matrix, out.size, self.wavenumber, *arguments)
        return out

    def sums(self, targets: Array, groups: Array, sources: Sources) -> tuple[Array, Array]:
        values, unit = np.empty(len(targets), dtype=complex), np.empty(len(targets))
        density = np.ascontiguousarray(sources.density, dtype=complex)
        charges = density * (np.abs(sources.normals) * (self.coupling / self.wavenumber))
        arguments = (sources.points, sources.normals, self.double * density, charges, values, unit)
        work = len(targets) * density.shape[1]
        in_parallel(_sums, work, self.wavenumber, targets, groups, *arguments)
        return values, unit

    def plain_sum(self, targets: Array, sources: Sources) -> Array:
        return outgoing.summed(self.wavenumber, super().plain_sum, targets, sources)

    def gradient(self, density: Density, targets: Array, interior: bool, rounding: float) -> Array:
        return self.traces.gradient(density, targets, interior, rounding)

    def far_field(self, density: Density, angles: Array) -> Array:
        return self.traces.far_field(density, angles)

    def fast_sum(self, mesh: Mesh) -> Callable[[Array], Array]:
        return self.traces.fast_sum(mesh)


def single_layer(curve: Curve, wavenumber: float) -> LayerKernel:
    """Sσ = ∫ Φ σ dl, with Φ = (i/4) H₀(ω|x − y|)."""
    return 1j * CombinedField(curve, _checked(curve, wavenumber), coupling=1.0, double=0.0)


def double_layer(curve: Curve, wavenumber: float) -> LayerKernel:
    """Dσ = ∫ ∂Φ/∂n(y) σ dl. Its limit from outside is Dσ + σ/2, and from inside Dσ − σ/2."""
    return CombinedField(curve, _checked(curve, wavenumber), coupling=0.0)


def wavenumber_range(curve: Curve) -> tuple[float, float]:
    low, high = (float(f"{size / curve.diameter:.1g}") for size in SIZE_RANGE)
    return low, high


def _checked(curve: Curve, wavenumber: float) -> float:
    return check_number("The wavenumber", wavenumber, *wavenumber_range(curve))


@compiled
def _fill_matrix(
    share: int,
    shares: int,
    wavenumber: float,
    coupling: float,
    factor: float,
    points: Array,
    normals: Array,
    weights: Array,
    logs: Array,
    out: Array,
) -> None:
    """Entries (i, j) and (j, i) share their Bessel functions; tiles keep both in the cache."""
    n = len(points)
    nx, ny = normals.real * (factor * wavenumber / 4), normals.imag * (factor * wavenumber / 4)
    speed = np.abs(normals) * (coupling / 4)
    for top in range(share * _TILE, n, shares * _TILE):
        for left in range(top, n, _TILE):
            for i in range(top, min(top + _TILE, n)):
                for j in range(max(left, i + 1), min(left + _TILE, n)):
                    dx, dy = points[i].real - points[j].real, points[i].imag - points[j].imag
                    r = math.sqrt(dx * dx + dy * dy)
                    j0, y0, j1, y1 = bessel(wavenumber * r)
                    dx, dy, log = dx / r, dy / r, logs[j - i]
                    double = nx[j] * dx + ny[j] * dy
                    re, im = speed[j] * j0 - double * y1, speed[j] * y0 + double * j1
                    out[i, j] = complex(
                        weights[j] * re - log * double * j1, weights[j] * im + log * speed[j] * j0
                    )
                    double = -(nx[i] * dx + ny[i] * dy)
                    re, im = speed[i] * j0 - double * y1, speed[i] * y0 + double * j1
                    out[j, i] = complex(
                        weights[i] * re - log * double * j1, weights[i] * im + log * speed[i] * j0
                    )
        for i in range(top, min(top + _TILE, n)):
            out[i, i] = 0


@compiled
def _sums(
    share: int,
    shares: int,
    wavenumber: float,
    targets: Array,
    groups: Array,
    points: Array,
    normals: Array,
    density: Array,
    charges: Array,
    values: Array,
    unit: Array,
) -> None:
    size = points.shape[1]
    arguments, cosines, inverses = np.empty(size), np.empty(size), np.empty(size)
    for first in range(share * _BLOCK, len(targets), shares * _BLOCK):
        for i in range(first, min(first + _BLOCK, len(targets))):
            g, x = groups[i], targets[i]
            y, normal, sigma, charge = points[g], normals[g], density[g], charges[g]
            for j in range(size):  # a loop of its own, so that its roots and divisions vectorise
                dx, dy = x.real - y[j].real, x.imag - y[j].imag
                r = math.sqrt(dx * dx + dy * dy)
                arguments[j], inverses[j] = wavenumber * r, 1 / r
                cosines[j] = (normal[j].real * dx + normal[j].imag * dy) * inverses[j]
            single, double, laplace = 0j, 0j, 0.0
            for j in range(size):
                j0, y0, j1, y1 = bessel(arguments[j])
                single += complex(j0, y0) * charge[j]
                double += complex(-y1 * cosines[j], j1 * cosines[j]) * sigma[j]
                laplace += cosines[j] * inverses[j]
            values[i], unit[i] = wavenumber / 4 * (single + double), laplace / (2 * np.pi)
