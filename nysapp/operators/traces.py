"""The values and normal derivatives on the curve of layer potentials, in one or two media.

With d = x − y, and Φ and G as in green.py, the four operators have the kernels

    S: Φ,    D: (n(y)·d) G,    S′: −(n(x)·d) G,
    D′: (n(x)·n(y)) G + (n(x)·d)(n(y)·d)(k²Φ − 2G)/r².

D′ is hypersingular, so it must come as a difference between two media, in which G's pole cancels.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.compiled import compiled, in_parallel, inlined
from nysapp.geometry.mesh import Density, Mesh
from nysapp.operators.kernel import Kernel, periodic_log
from nysapp.operators.layer import LayerKernel
from nysapp.operators.wave import Wave, plane_waves
from nysapp.pdes.green import Medium, medium, radial, radials, times

FMM_PRECISION = 4  # FMMLIB's code for 12 digits; it delivers 13
_TILE = 32


class Term(NamedTuple):
    """u = D(dipole·σ) + S(charge·σ + flux·τ) in one medium. The first equation gets value·u, and
    the second slope·∂ₙu."""

    wavenumber: complex
    dipole: complex = 0j
    charge: complex = 0j
    flux: complex = 0j
    value: complex = 1 + 0j
    slope: complex = 0j


class Nodes(NamedTuple):
    points: Array
    normals: Array  # of unit length
    lengths: Array  # the weights, as lengths along the curve
    crowding: Array


@dataclass(frozen=True)
class Traces(LayerKernel):
    """The sum of the terms, the first of which is the field outside, and any second inside.

    Two terms make a system for σ and τ. One term acts on σ or, if it has a flux, on τ. Since τ may
    be infinite at a corner, it and its equation are multiplied by the curve's `crowding`.
    """

    media: tuple[Term, ...]
    reach: float = 1.0  # of Laplace's kernel: the distance at which Φ vanishes

    @property
    def unknowns(self) -> int:
        return len(self.media)

    @property
    def has_split(self) -> bool:
        return True

    @property
    def has_far_field(self) -> bool:
        return self.media[0].wavenumber != 0

    @property
    def has_fast_sum(self) -> bool:
        """A fast sum has each D′ whole, and between the nodes at a corner they cancel too far."""
        return self.unknowns == 1 or not self.corners

    @property
    def oscillation(self) -> float:
        return max(abs(each.wavenumber.real) for each in self.media)

    @property
    def sharpness(self) -> float:
        return max(abs(each.wavenumber) for each in self.media)

    @property
    def split_loss(self) -> float:
        damping = max(each.wavenumber.imag for each in self.media)
        return damping * max(each.diameter for each in self.curve.parts) / math.log(10)

    @cached_property
    def jump(self) -> Any:
        total = sum(each.value * each.dipole for each in self.media)
        return total if self.unknowns == 1 else np.diag([total, 0])

    @property
    def adjoint_jump(self) -> Any:
        return np.diag([0, sum(each.slope * each.flux for each in self.media)])

    @property
    def acts_on_flux(self) -> bool:
        return any(each.flux for each in self.media)

    @property
    def laplace_double_layer(self) -> Kernel | None:
        return Traces(self.curve, (Term(0, dipole=1),)) if self.has_far_field else None

    @property
    def traces(self) -> "Traces":
        return self

    # On the curve

    def __call__(self, target: Array, offset: Array) -> Array:
        r, geometry = self._geometry(target, offset)
        return self._blocks(target, offset, geometry, [radials(each, r) for each in self._media])

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        """On the diagonal, the limit is taken at an r so small that only curvature is left."""
        diagonal = offset == 0
        r, (from_x, from_y, facing, inverse) = self._geometry(
            target, np.where(diagonal, 1e-3, offset)
        )
        velocity, tiny = (
            self.curve.derivative(target),
            1e-10 / max(each.size for each in self._media),
        )
        bend = (self.curve.derivative(target, 2) / velocity).imag / np.abs(velocity) * tiny**2 / 2
        limits: Any = zip(
            (bend, -bend, 1, tiny**-2), (from_x, from_y, facing, inverse), strict=True
        )
        geometry = tuple(np.where(diagonal, limit, each) for limit, each in limits)
        r = np.where(diagonal, tiny, r)
        values, phi = (
            self._blocks(target, offset, geometry, [radials(each, r, *how) for each in self._media])
            for how in ((1.0, 0.0), (0.0, 1.0))
        )
        return phi, values - phi * periodic_log(np.where(diagonal, tiny / np.abs(velocity), offset))

    def _geometry(self, target: Array, offset: Array) -> tuple[Array, tuple[Array, ...]]:
        """r, and n(x)·d, n(y)·d, n(x)·n(y) and 1/r²."""
        chord, source, from_y = self.curve.chord(target, offset)
        r, speed, own = np.abs(chord), np.abs(source), self.curve.normal(target)
        back = own.conj() / np.abs(own)
        return r, ((back * chord).real, from_y / speed, (back * source).real / speed, r**-2)

    def _blocks(self, target: Array, offset: Array, geometry: tuple, functions: list) -> Array:
        source, pairs = target + offset, zip(self._terms, functions, strict=True)
        blocks = sum(np.array(_entries(term, *each, *geometry)) for term, each in pairs)
        blocks = np.reshape(blocks * np.abs(self.curve.normal(source)), (2, 2, *np.shape(source)))
        blocks[:, 1] /= self.curve.crowding(source)
        blocks[1] *= self.curve.crowding(target)
        return blocks if self.unknowns == 2 else self._plain(blocks[0].sum(axis=0))

    def matrix(self, mesh: Mesh, log_weights: Array | None = None) -> Array:
        out = np.empty((self.unknowns * mesh.n,) * 2, dtype=complex)
        logs = np.zeros(mesh.n) if log_weights is None else log_weights / mesh.weights
        in_parallel(_fill_matrix, out.size, *self.compiled, *self.nodes(mesh), logs, out)
        return self._plain(out)

    def nodes(self, mesh: Mesh) -> Nodes:
        t = mesh.nodes
        speeds = np.abs(normals := self.curve.normal(t))
        return Nodes(
            self.curve.point(t), normals / speeds, speeds * mesh.weights, self.curve.crowding(t)
        )

    @property
    def compiled(self) -> tuple[Medium, Medium, Term, Term]:
        """The first arguments of `pair`."""
        return self._media[0], self._media[-1], self._terms[0], self._terms[-1]

    def _plain(self, values: Array) -> Array:
        """Laplace's operators are real."""
        return values if self.has_far_field else np.ascontiguousarray(values.real)

    @cached_property
    def _terms(self) -> list[Term]:
        return [Term(*map(complex, each)) for each in self.media]

    @property
    def _media(self) -> list[Medium]:
        return [medium(each.wavenumber, self.reach) for each in self.media]

    def fast_sum(self, mesh: Mesh) -> Callable[[Array], Array]:
        from pyfmmlib import HelmholtzKernel, LaplaceKernel, fmm_part

        points, normals, lengths, crowding = self.nodes(mesh)
        size = self.curve.diameter  # FMMLIB's tree wants a curve of about unit size
        points, directions = as_xy((points - self.curve.centre) / size), as_xy(normals)

        def traces(term: Term, density: Array) -> Array:
            sigma, tau = density[0] * lengths, density[-1] * lengths / crowding
            charges = term.charge * sigma + term.flux * tau
            if term.wavenumber == 0:
                logs = fmm_part("p", FMM_PRECISION, LaplaceKernel(), points, mop_charge=charges)
                rest = (charges.sum() - charges) * math.log(size / self.reach)
                return -term.value * (logs + rest) / (2 * np.pi)
            layers = {"mop_charge": charges, "dip_charge": term.dipole * sigma / size}
            kernel = HelmholtzKernel(term.wavenumber * size)
            if self.unknowns == 1:
                return term.value * fmm_part(
                    "p", FMM_PRECISION, kernel, points, dipvec=directions, **layers
                )
            u, gradient = fmm_part("pg", FMM_PRECISION, kernel, points, dipvec=directions, **layers)
            slope = (gradient * directions).sum(axis=1) * crowding / size
            return np.array([term.value * u, term.slope * slope]).ravel()

        return lambda x: np.sum([traces(each, x.reshape(-1, mesh.n)) for each in self._terms], 0)

    # Off the curve

    def potential(
        self,
        density: Density,
        targets: Array,
        corrected: bool = True,
        *,
        interior: bool | None = None,
        rounding: float = 0.0,
    ) -> Array:
        wave, layers = self._wave(density, bool(interior))
        values = wave.potential(layers, targets, corrected, interior=interior, rounding=rounding)
        return self._plain(values)

    def gradient(self, density: Density, targets: Array, interior: bool, rounding: float) -> Array:
        wave, layers = self._wave(density, interior)
        return self._plain(wave.gradient(layers, targets, interior, rounding))

    def far_field(self, density: Density, angles: Array) -> Array:
        wave, layers = self._wave(density, interior=False)
        return wave.far_field(layers, angles)

    def far_field_rows(self, mesh: Mesh, angles: Array) -> Array:
        """The matrix (M, unknowns·N) that `far_field` applies."""
        term, (points, normals, lengths, crowding) = self.media[0], self.nodes(mesh)
        k = complex(term.wavenumber)
        scale = lengths * np.exp(1j * np.pi / 4) / np.sqrt(8 * np.pi * k)
        waves, slopes = plane_waves(-k, angles, points, normals)
        rows = [(term.dipole * slopes + term.charge * waves) * scale]
        rows += [waves * (term.flux * scale / crowding)] if self.unknowns > 1 else []
        return np.hstack(rows)

    def layers(self, density: Density, interior: bool = False) -> Array:
        """μ and ν·crowding at the nodes, (2, N), for the field Dμ + Sν on this side."""
        term, values = self.media[-interior], np.atleast_2d(density.values)
        crowding = self.curve.crowding(density.mesh.nodes)
        charges = term.charge * values[0] * crowding + term.flux * values[-1]
        return np.array([term.dipole * values[0], charges])

    def _wave(self, density: Density, interior: bool) -> tuple[Wave, Density]:
        wave = Wave(self.curve, self.media[-interior].wavenumber, self.reach)
        return wave, Density(density.mesh, self.layers(density, interior))


def _entries(
    term: Term,
    single: Any,
    slope: Any,
    rest: Any,
    from_x: Any,
    from_y: Any,
    facing: Any,
    inverse: Any,
) -> tuple[Any, Any, Any, Any]:
    """One term's four blocks, row by row, from `radial` and the geometry: for arrays or numbers."""
    adjoint = slope * -from_x
    bent = from_x * from_y * inverse
    hypersingular = rest * (facing - 2 * bent) + term.wavenumber**2 * single * bent
    return (
        term.value * (term.dipole * slope * from_y + term.charge * single),
        term.value * term.flux * single,
        term.slope * (term.dipole * hypersingular + term.charge * adjoint),
        term.slope * term.flux * adjoint,
    )


_compiled_entries = inlined(_entries)


@inlined
def pair(
    outside: Medium,
    inside: Medium,
    first: Term,
    second: Term,
    system: bool,
    geometry: tuple[complex, complex, complex],
    log_weight: float,
) -> tuple[Any, Any]:
    """The four blocks from y to x, and those from x to y, which share their Bessel functions. The
    geometry is x − y, and the normals at x and at y."""
    chord, at_x, at_y = geometry
    square, facing = chord.real**2 + chord.imag**2, (at_x.conjugate() * at_y).real
    r, from_x, from_y = (
        math.sqrt(square),
        (at_x.conjugate() * chord).real,
        (at_y.conjugate() * chord).real,
    )
    there, back = (from_x, from_y, facing, 1 / square), (-from_y, -from_x, facing, 1 / square)
    outer = radial(outside, r, 1.0, log_weight)
    if not system:
        single, double = first.value * outer[0], first.value * first.dipole * outer[1]
        charge, flux = first.charge * single, first.flux * single
        return (times(double, from_y) + charge, flux, 0j, 0j), (
            times(double, -from_x) + charge,
            flux,
            0j,
            0j,
        )
    inner = radial(inside, r, 1.0, log_weight)
    return (
        _added(_compiled_entries(first, *outer, *there), _compiled_entries(second, *inner, *there)),
        _added(_compiled_entries(first, *outer, *back), _compiled_entries(second, *inner, *back)),
    )


@inlined
def _added(one: Any, other: Any) -> Any:
    return one[0] + other[0], one[1] + other[1], one[2] + other[2], one[3] + other[3]


@compiled
def _fill_matrix(
    share: int,
    shares: int,
    outside: Medium,
    inside: Medium,
    first: Term,
    second: Term,
    points: Array,
    normals: Array,
    lengths: Array,
    crowding: Array,
    logs: Array,
    out: Array,
) -> None:
    """Tiles keep both (i, j) and (j, i) in the cache."""
    n, system, spread = len(points), len(out) > len(points), lengths / crowding
    for top in range(share * _TILE, n, shares * _TILE):
        for left in range(top, n, _TILE):
            for i in range(top, min(top + _TILE, n)):
                for j in range(max(left, i + 1), min(left + _TILE, n)):
                    geometry = points[i] - points[j], normals[i], normals[j]
                    there, back = pair(
                        outside, inside, first, second, system, geometry, logs[j - i]
                    )
                    for x, y, (a, b, c, d) in ((i, j, there), (j, i, back)):
                        if not system:
                            out[x, y] = times(a, lengths[y]) + times(b, spread[y])
                            continue
                        out[x, y], out[x, n + y] = times(a, lengths[y]), times(b, spread[y])
                        out[n + x, y] = times(c, lengths[y] * crowding[x])
                        out[n + x, n + y] = times(d, spread[y] * crowding[x])
        for i in range(top, min(top + _TILE, n)):
            out[i::n, i::n] = 0
