"""The far field of Helmholtz's layers (Colton and Kress, section 3.5). For u = Dμ + Sν,

u∞(d) = exp(iπ/4)/√(8πk) ∫ (ν − ik n·d μ) exp(−ik d·y) dl.
"""

import cmath
import math

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled, in_parallel, times
from nysapp.operators.terms import Term
from nysapp.operators.tiles import Nodes, Side


def of_layers(k: complex, nodes: Nodes, dipoles: Array, charges: Array, angles: Array) -> Array:
    """u∞ at the angles (M,), for μ and ν at the nodes."""
    k = complex(k)
    out = np.empty(len(angles), dtype=complex)
    strengths = -1j * k * dipoles * nodes.lengths, (charges * nodes.lengths).astype(complex)
    arguments = np.exp(1j * angles), nodes.points, nodes.normals, *strengths, out
    in_parallel(_far_sums, len(angles) * len(dipoles), k, *arguments)
    return _constant(k) * out


def rows(term: Term, side: Side, angles: Array) -> Array:
    """The matrix (M, unknowns·N) from the unknowns to u∞ of this potential."""
    dipoles, charges = np.array([term.dipoles, term.charges])[..., None] * side.column_scales
    return layer_rows(term.pde.k, side, dipoles, charges, angles)


def layer_rows(k: complex, side: Side, dipoles: Array, charges: Array, angles: Array) -> Array:
    """The same from the layers (unknowns, N) that each unknown stands for, with their lengths."""
    waves, slopes = plane_waves(-complex(k), angles, side.points, side.normals)
    each = zip(_constant(k) * dipoles, _constant(k) * charges, strict=True)
    return np.hstack([dipole * slopes + charge * waves for dipole, charge in each])


def _constant(k: complex) -> complex:
    return cmath.exp(1j * np.pi / 4) / cmath.sqrt(8 * np.pi * k)


def plane_waves(wavenumber: complex, angles: Array, points: Array, normals: Array) -> Array:
    """exp(ik d·x) and its normal derivative, (2, M, N), for d at the angles (M,)."""
    out = np.empty((2, len(angles), len(points)), dtype=complex)
    arguments = 1j * complex(wavenumber), np.exp(-1j * angles), points, normals, out
    in_parallel(_fill_waves, out.size / 2, *arguments)
    return out


@compiled
def _fill_waves(
    share: int, shares: int, rate: complex, backs: Array, points: Array, normals: Array, out: Array
) -> None:
    for i in range(share, len(backs), shares):
        for j in range(len(points)):
            along = (backs[i] * points[j]).real
            phase, size = rate.imag * along, math.exp(rate.real * along) if rate.real else 1.0
            out[0, i, j] = wave = complex(size * math.cos(phase), size * math.sin(phase))
            out[1, i, j] = times(rate, (backs[i] * normals[j]).real) * wave


@compiled
def _far_sums(
    share: int,
    shares: int,
    wavenumber: complex,
    directions: Array,
    points: Array,
    normals: Array,
    dipoles: Array,
    charges: Array,
    out: Array,
) -> None:
    for i in range(share, len(directions), shares):
        back, total = directions[i].conjugate(), 0j
        for j in range(len(points)):
            strength = charges[j] + times(dipoles[j], (back * normals[j]).real)
            total += strength * cmath.exp(times(-1j * wavenumber, (back * points[j]).real))
        out[i] = total
