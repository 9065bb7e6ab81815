"""What an operator is made of: potentials, and what each equation takes from them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from nysapp.arrays import Array
from nysapp.pdes.base import PDE

SINGLE, DOUBLE, ADJOINT, HYPERSINGULAR = range(4)  # S, D, S′ and D′, in an array of factors
Numbers = tuple[complex, ...]


@dataclass(frozen=True)
class Term:
    """The potential u = Σ_j (dipoles_j D + charges_j S) σ_j of one PDE, from the densities σ_j.

    Equation i gains values_i·u + slopes_i·∂ₙu, each as its principal value on the curve.
    """

    pde: PDE
    dipoles: Numbers = (0,)
    charges: Numbers = (0,)
    values: Numbers = (1,)
    slopes: Numbers = (0,)

    @property
    def factors(self) -> Array:
        """Of S, D, S′ and D′ in each block, (4, equations, densities)."""
        return np.array(
            [
                np.outer(self.values, self.charges),
                np.outer(self.values, self.dipoles),
                np.outer(self.slopes, self.charges),
                np.outer(self.slopes, self.dipoles),
            ]
        )

    @property
    def potential(self) -> "Term":
        """u itself, as the one equation."""
        return replace(self, values=(1,), slopes=(0,))

    def scaled(self, factor: complex) -> "Term":
        dipoles = _times(factor, self.dipoles)
        return replace(self, dipoles=dipoles, charges=_times(factor, self.charges))

    def flipped(self) -> "Term":
        """For the opposite normal."""
        return replace(self, dipoles=_times(-1, self.dipoles), slopes=_times(-1, self.slopes))

    def placed(self, row: int, column: int, rows: int, columns: int) -> "Term":
        """As one block of a system."""
        return Term(
            self.pde,
            dipoles=_alone(self.dipoles[0], column, columns),
            charges=_alone(self.charges[0], column, columns),
            values=_alone(self.values[0], row, rows),
            slopes=_alone(self.slopes[0], row, rows),
        )


def merged(terms: Iterable[Term]) -> tuple[Term, ...]:
    """Potentials of one PDE that the equations take alike add up to one."""
    found: dict[tuple[PDE, Numbers, Numbers], Term] = {}
    for term in terms:
        key = term.pde, term.values, term.slopes
        earlier = found.get(key)
        if earlier:
            dipoles = _plus(earlier.dipoles, term.dipoles)
            term = replace(term, dipoles=dipoles, charges=_plus(earlier.charges, term.charges))
        found[key] = term
    return tuple(found.values())


def factors_by_pde(terms: Iterable[Term]) -> dict[PDE, Array]:
    """So that each Green's function is evaluated once. They are real where they can be."""
    found: dict[PDE, Array] = {}
    for term in terms:
        found[term.pde] = found.get(term.pde, 0) + term.factors
    if all(pde.is_real and not factors.imag.any() for pde, factors in found.items()):
        return {pde: factors.real.astype(float) for pde, factors in found.items()}
    return {pde: factors.astype(complex) for pde, factors in found.items()}


def _alone(number: complex, place: int, count: int) -> Numbers:
    return tuple(number if k == place else 0 for k in range(count))


def _times(factor: complex, numbers: Numbers) -> Numbers:
    return tuple(factor * each for each in numbers)


def _plus(one: Numbers, other: Numbers) -> Numbers:
    return tuple(a + b for a, b in zip(one, other, strict=True))
