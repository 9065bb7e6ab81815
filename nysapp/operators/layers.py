"""The four layer operators of a PDE on a curve, and systems of them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nysapp.errors import InputError, check_complex, check_number, quoted
from nysapp.geometry.boundary import as_boundary
from nysapp.geometry.curve import Curve
from nysapp.operators.operator import Operator
from nysapp.operators.terms import Term, merged
from nysapp.pdes.base import PDE
from nysapp.pdes.checks import check_pde
from nysapp.pdes.helmholtz import Helmholtz

SIZE_RANGE = (1e-6, 2e4)  # of wavenumber × diameter


class Layers(NamedTuple):
    """Each is its principal value on the curve. Coming from outside, the double layer tends to
    Dσ + σ/2, and the single layer's normal derivative to S′σ − σ/2. Inside, the signs change."""

    single: Operator  # Sσ = ∫ G σ dl
    double: Operator  # Dσ = ∫ ∂G/∂n(y) σ dl
    adjoint: Operator  # S′σ = ∂ₙSσ
    hypersingular: Operator  # D′σ = ∂ₙDσ


def layers(pde: PDE, curve: Curve | Sequence[Curve]) -> Layers:
    """S, D, S′ and D′. They add and scale like numbers: D - 1j * wavenumber * S."""
    check_pde(pde)
    if not isinstance(curve, Curve):
        curve = as_boundary(curve, interior=None)
    terms = (
        Term(pde, charges=(1,)),
        Term(pde, dipoles=(1,)),
        Term(pde, charges=(1,), values=(0,), slopes=(1,)),
        Term(pde, dipoles=(1,), values=(0,), slopes=(1,)),
    )
    return Layers(*(Operator(curve, (term,)) for term in terms))


def blocks(rows: Sequence[Sequence[Any]]) -> Operator:
    """A system for several densities, from a square table of sums of layers, or 0 for none.

    A single row is a potential of those densities, for a problem's `representation`."""
    table = isinstance(rows, Sequence) and all(isinstance(row, Sequence) for row in rows)
    size = len(rows[0]) if table and rows else 0
    if not size or len(rows) not in (1, size) or any(len(row) != size for row in rows):
        raise InputError("The blocks are no square table: give a list of n rows of n each, or one.")
    terms, found = [], []
    for i, j in np.ndindex(len(rows), size):
        block = rows[i][j]
        if isinstance(block, Operator) and len(block.media[0].dipoles) == 1:
            terms += [term.placed(i, j, len(rows), size) for term in block.media]
            found.append(block)
        elif block != 0:
            raise InputError(f"A block cannot be {quoted(block)}: use sums of ny.layers, or 0.")
    if len({(block.curve, block.unknowns) for block in found}) != 1:
        raise InputError("The blocks do not fit: give layers on one curve, with equal components.")
    return Operator(found[0].curve, merged(terms))


def single_layer(curve: Curve, wavenumber: complex) -> Operator:
    """Helmholtz's Sσ = ∫ G σ dl, with G = (i/4) H₀(ω|x − y|)."""
    return layers(Helmholtz(check_wavenumber(curve, wavenumber)), curve).single


def double_layer(curve: Curve, wavenumber: complex) -> Operator:
    """Helmholtz's Dσ = ∫ ∂G/∂n(y) σ dl. From outside it tends to Dσ + σ/2."""
    return layers(Helmholtz(check_wavenumber(curve, wavenumber)), curve).double


def wavenumber_range(curve: Curve) -> tuple[float, float]:
    low, high = (float(f"{size / curve.diameter:.1g}") for size in SIZE_RANGE)
    return low, high


def check_wavenumber(curve: Curve, wavenumber: object, damping: float = np.inf) -> complex:
    """The wavenumber, if it suits the curve's size and its imaginary part is within `damping`."""
    low, high = wavenumber_range(curve)
    if not np.iscomplexobj(wavenumber):  # type: ignore[arg-type]
        return check_number("The wavenumber", wavenumber, low, high)
    most = float(f"{min(high, damping):.1g}")
    span = f"a number with an imaginary part from 0, for no gain, to {most:g}"
    check_complex("The wavenumber", wavenumber, lambda z: 0 <= z.imag <= most, span)
    span = f"a number from {low:g} to {high:g} as its real part"
    return check_complex("The wavenumber", wavenumber, lambda z: low <= z.real <= high, span)
