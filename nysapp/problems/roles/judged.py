"""How a solution is judged: what is observed of it, and the truth about that."""

from typing import Any, ClassVar

from nysapp.arrays import Array
from nysapp.geometry.mesh import Density, Equispaced
from nysapp.problems.released import overrides, predates_observe


class Judged:
    """`Solution.error` compares `observe` with `exact` at the `probes`. Where there is no exact
    solution, a refined numerical one stands in for it."""

    quantity: ClassVar[str] = "solution"  # what `observe` returns, in words
    pointwise: ClassVar[bool] = True  # whether that is the density itself, not an integral of it

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if predates_observe(cls, "pointwise"):
            cls.pointwise = False

    def probes(self, n: int) -> Array:
        """Where the error of a solution with n nodes is measured. As in the paper, by default at
        n evenly spaced points, whatever the mesh."""
        return Equispaced(n).nodes

    def observe(self, density: Density, probes: Array) -> Array:
        return density(probes)

    def exact(self, probes: Array) -> Array:
        """What `observe` should give. Define it only if it is known."""
        raise NotImplementedError

    @property
    def truth(self) -> str | None:
        """What `exact` returns, in words, or None if no exact solution is known."""
        return "the exact solution" if overrides(self, "exact", Judged) else None

    @property
    def has_exact_observation(self) -> bool:
        """Whether `exact` is known, and is of what this class observes."""
        return self.truth is not None and not predates_observe(type(self), "exact")

    @property
    def observes_as_named(self) -> bool:
        """Whether `quantity` still says what this class observes."""
        return not predates_observe(type(self), "quantity")
