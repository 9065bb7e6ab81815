"""The numbers that sum up a solution."""

from nysapp.geometry.mesh import Density
from nysapp.problems.observables import declared_numbers


class Reporting:
    """Declare each with `@ny.observable`. These methods gather the declared ones by their shown
    names, with an array as its entries. A subclass may also override them to add to that."""

    def quantities(self, density: Density) -> dict[str, float]:
        """Numbers that sum up a solution, by name. Each gets its own entry in `errors`."""
        found: dict[str, float] = {}
        for number in declared_numbers(type(self)):
            found |= number.entries(number.value(self, density))
        return found

    def exact_quantities(self) -> dict[str, float]:
        """Those of the `quantities` that are known. The others are measured by a reference."""
        found: dict[str, float] = {}
        for number in declared_numbers(type(self)):
            found |= number.entries(number.exact_value(self))
        return found

    def quantity_biases(self, density: Density) -> dict[str, float]:
        """Where a quantity's formula is an approximation, a bound on its absolute error. No finer
        solve would show that."""
        found: dict[str, float] = {}
        for number in declared_numbers(type(self)):
            found |= number.biases(self, density)
        return found
