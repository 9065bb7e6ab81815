"""Whether given boundary values, taken as they stand, are the solution throughout the region.

Green's formula u = S ∂ₙu − Du, with the normal out of the region, holds only for a solution that
has no singularity there and, outside, behaves as it should at infinity.
"""

from functools import lru_cache

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.curve import Curve
from nysapp.geometry.integration import rule_on
from nysapp.geometry.placement import test_points
from nysapp.problems.given import Given

_HOLDS = 2e-11
_DOUBLINGS = 6
_STEP = 2e-3  # of a central difference, as a share of the shortest length
_WEIGHTS = {1: 4 / 5, 2: -1 / 5, 3: 4 / 105, 4: -1 / 280}  # of one of order 8


@lru_cache(maxsize=64)
def is_solution(given: Given, curve: Curve, interior: bool) -> bool:
    """For an isotropic equation."""
    try:
        return _formula_holds(given, curve, interior)
    except InputError:  # it is not defined beside the curve
        return False


def _formula_holds(given: Given, curve: Curve, interior: bool) -> bool:
    probes = test_points(curve, interior)
    expected = given(probes, probes)[0]
    earlier = None
    for doubling in range(_DOUBLINGS):
        found, net_flux, size = _by_green(given, curve, interior, probes, 2**doubling)
        misses = found - expected
        if given.pde.is_static and not interior:  # u may tend to a constant, but may not grow
            misses = np.append(misses - misses.mean(), net_flux)
        miss = np.abs(misses).max()
        # Where the solution fades inward, a small miss at the probes would prove little.
        if miss <= _HOLDS * (size if given.pde.is_static else np.abs(expected).max()):
            return True
        if earlier is not None and np.abs(found - earlier).max() < 0.01 * miss:
            return False
        earlier = found
    return False


def _by_green(
    given: Given, curve: Curve, interior: bool, probes: Array, refinement: int
) -> tuple[Array, complex, float]:
    """The formula's value at the probes, the net flux, and the largest value on the boundary."""
    pde = given.pde
    total = np.zeros(len(probes), dtype=complex)
    net_flux = 0j
    size = 0.0
    needs = curve.nodes_needed(abs(pde.k))
    for part, is_hole, need in zip(curve.parts, curve.holes, needs, strict=True):
        points, normals, lengths = rule_on(part, refinement * (8 + need // 16))
        if is_hole or not interior:
            normals = -normals
        step = _STEP * part.radius / max(1, abs(pde.k) * part.radius / 10)
        values = given(points, normals)[0]
        slopes = np.zeros(len(points), dtype=complex)
        for count, weight in _WEIGHTS.items():
            shift = count * step * normals
            rise = given(points + shift, normals) - given(points - shift, normals)
            slopes += weight / step * rise[0]
        chords = probes[:, None] - points
        single, slope = pde.radial(np.abs(chords))
        double = slope * (normals.conj() * chords).real
        total += ((single * slopes - double * values) * lengths).sum(axis=1)
        net_flux += (slopes * lengths).sum()
        size = max(size, float(np.abs(values).max()))
    return total, net_flux, size
