"""A Green's function with a slip in it would solve some other equation without a sign."""

from functools import lru_cache

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, check_hashable, quoted
from nysapp.pdes.base import DISTANCES, PDE

_AGREEMENT = 1e-6
_STEP = 1e-4  # of a central difference, as a share of the distance
_CIRCLE = np.exp(2j * np.pi * (np.arange(256) + 0.3) / 256)


def check_pde(pde: object) -> PDE:
    if isinstance(pde, type) and issubclass(pde, PDE):
        raise InputError(f"{pde.__name__} is a class: pass one of its kind, {pde.__name__}(…).")
    if not isinstance(pde, PDE):
        raise InputError(f"{quoted(pde)} is no PDE: pass ny.Laplace(), say, or ny.Helmholtz(5).")
    if not pde.compiled:
        _check_green(check_hashable(pde))
    return pde


@lru_cache(maxsize=64)
def _check_green(pde: PDE) -> None:
    with np.errstate(all="ignore"):
        if pde.isotropic:
            _check_derivatives(pde)
        _check_jump(pde)


def _check_derivatives(pde: PDE) -> None:
    name = type(pde).__name__
    found = pde.green(DISTANCES)
    if len(found) != 3 or any(np.shape(each) != DISTANCES.shape for each in found):
        raise InputError(
            f"{name}.green(r) must return three arrays in the shape of r: G, dG/dr and d²G/dr²."
        )
    r = np.array([0.3, 0.7, 1.9]) / (abs(pde.k) or 1)
    here = pde.green(r)
    after = pde.green(r * (1 + _STEP))
    before = pde.green(r * (1 - _STEP))
    for order, symbol in ((1, "dG/dr"), (2, "d²G/dr²")):
        difference = (after[order - 1] - before[order - 1]) / (2 * _STEP * r)
        if not _agree(here[order], difference):
            raise InputError(
                f"In {name}.green, {symbol} is {here[order][0]:.6g} at r = {r[0]:.3g}, where "
                f"differences give {difference[0]:.6g}: correct its formula."
            )
    value, first, second = here
    if not _agree(second, -first / r - pde.k**2 * value):
        raise InputError(
            f"{name}.green solves no equation Δu + k²u = 0: for any other, define single and "
            "double in its place."
        )


def _check_jump(pde: PDE) -> None:
    """At the centre of a tiny circle, the double layer of a unit density is −1."""
    radius = 1e-6 / (abs(pde.k) or 1)
    normals = np.array([_CIRCLE.real, _CIRCLE.imag])
    d = -radius * normals
    shape = _CIRCLE.shape if pde.components == 1 else (pde.components,) * 2 + _CIRCLE.shape
    name = type(pde).__name__
    double = pde.double(d, normals, np.full(len(_CIRCLE), -radius))
    for method, values in (("single", pde.single(d)), ("double", double)):
        if np.shape(values) != shape:
            raise InputError(
                f"{name}.{method} returned shape {np.shape(values)} for d of shape {d.shape}: "
                f"return {shape}, for {pde.components} components."
            )
    rise = -2 * np.pi * radius * np.atleast_2d(double.mean(axis=-1))
    if not np.abs(rise - np.eye(pde.components)).max() < 1e-3:
        raise InputError(
            f"The double layer of {name} rises by {rise[0, 0]:.4g} across a curve, and not by 1: "
            "correct its sign or its factor."
        )


def _agree(values: Array, expected: Array) -> bool:
    return bool(np.abs(values - expected).max() <= _AGREEMENT * np.abs(expected).max())
