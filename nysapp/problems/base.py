"""A problem is a declaration: its operator, its data, what it observes and what it can do."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, NoSuchQuantity, check_hashable, quoted
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Equispaced, Mesh
from nysapp.operators.kernel import Kernel
from nysapp.text import hyphenated


class Problem(ABC):
    """identity·σ(t) + ∫ k(t, s) σ(s) ds = f(t) on [0, 2π].

    A subclass is a frozen dataclass that defines `operator` and `data`. The layers above ask it
    for everything else, and never for its class. For a field round a curve, see `BoundaryProblem`.

    A solution is judged by comparing `observe` with `exact` at the `probes`. Where there is no
    exact solution, a refined numerical one stands in for it.
    """

    # The equation

    identity: ClassVar[float] = 1.0
    equation: ClassVar[str] = ""  # in LaTeX, for the page
    needs_probing: ClassVar[bool] = True  # false if `resolving_n` is known to miss no detail

    @property
    @abstractmethod
    def operator(self) -> Kernel:
        """The kernel. Problems with equal operators have equal matrices."""

    @abstractmethod
    def data(self, t: Array) -> Array:
        """f at the parameters (N,), as (*batch, N), or as (unknowns, N) for a system."""

    @cached_property
    def title(self) -> str:
        """A few words, for a menu."""
        return hyphenated(type(self).__name__).replace("-", " ").capitalize()

    @cached_property
    def statement(self) -> str:
        """What is being solved, in a sentence with no full stop."""
        return self.title

    @property
    def matrix_name(self) -> str:
        names = {1: "I + A", 0.5: "I/2 + A", -0.5: "−I/2 + A", -1: "−I + A", 0: "A"}
        return names.get(self.identity, f"{self.identity:g} I + A")

    # What is observed, and the truth about it

    quantity: ClassVar[str] = "solution"  # what `observe` returns, in words
    pointwise: ClassVar[bool] = True  # whether that is the density itself, not an integral of it

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls._predates_observe("pointwise"):
            cls.pointwise = False

    @classmethod
    def _predates_observe(cls, member: str) -> bool:
        """Whether `observe` was overridden since, so that the member speaks of something else."""
        for ancestor in cls.__mro__:
            if member in vars(ancestor):
                return False
            if "observe" in vars(ancestor):
                return True
        return False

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
        return None if type(self).exact is Problem.exact else "the exact solution"

    @property
    def has_exact_observation(self) -> bool:
        """Whether `exact` is known, and is of what this class observes."""
        return self.truth is not None and not self._predates_observe("exact")

    @property
    def observes_as_named(self) -> bool:
        """Whether `quantity` still says what this class observes."""
        return not self._predates_observe("quantity")

    def exact_eigenvalues(self, count: int, mode: int = 0) -> Array | None:
        """The operator's eigenvalues farthest from `identity`, where they are known."""
        return None

    @property
    def resolving_n(self) -> int:
        """Roughly the N at which the best scheme resolves the problem."""
        return 80

    # Its relatives

    @property
    def for_reference(self) -> Self:
        """The problem with the same answer that is safest to solve: what a reference solves."""
        return self

    standard = property(lambda self: self.for_reference, doc="An earlier name for `for_reference`.")

    @property
    def for_matrix(self) -> Self:
        """One problem for all those that differ only in their data, so that they share results."""
        return self

    def up_to_mode(self, mode: int) -> Self:
        """Without the modes above this one, if the operator is a batch of modes."""
        return self

    def with_grading(self, order: int) -> Self:
        """With the parameter slowed to this order at each corner, if it can be."""
        return self

    # What it can do. One with a boundary has a field beside it.

    revolved: ClassVar[bool] = False  # whether the boundary, as r + iz, is turned about the z axis
    interior: ClassVar[bool] = False  # whether the field is wanted inside a curve in the plane
    has_incident_wave: ClassVar[bool] = False
    penetrable: ClassVar[bool] = False  # whether there is a field on both sides
    has_directions: ClassVar[bool] = False  # whether that is a plane wave, which may be turned
    has_exact_field: ClassVar[bool] = False
    dirichlet: ClassVar[bool] = False  # whether the data are the field's values on the boundary

    @property
    def boundary(self) -> Curve | None:
        return None

    @property
    def has_far_field(self) -> bool:
        return False

    @property
    def wavelengths_across(self) -> float | None:
        return None

    def points_per_wavelength(self, n: int) -> float | None:
        return None

    def points(self, t: Array) -> Array:
        """Where the parameters (N,) lie in the plane, (N, 2)."""
        return as_xy(self.boundary.point(t) if self.boundary else np.exp(1j * t))

    def in_space(self, points: Array) -> Array:
        """Complex points of the boundary's plane, as `field` takes them."""
        return as_xy(points)

    @property
    def landmarks(self) -> dict[str, Array]:
        """Complex points to mark beside the boundary: each "source" and "test point"."""
        return {}

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        raise InputError(
            f"{type(self).__name__} has no field off the curve: "
            "use solution.interpolate(t) for its solution."
        )

    def gradient(self, density: Density, points: Array) -> Array:
        raise InputError(
            f"{type(self).__name__} has no gradient: that needs a field in the plane, as in "
            "Scattering or Conductor."
        )

    def quantities(self, density: Density) -> dict[str, float]:
        """Numbers that sum up a solution, by name. Each gets its own entry in `errors`."""
        return {}

    def exact_quantities(self) -> dict[str, float]:
        """Those of the `quantities` that are known. The others are measured by a reference."""
        return {}

    def quantity_biases(self, density: Density) -> dict[str, float]:
        """Where a quantity's formula is an approximation, a bound on its absolute error. No finer
        solve would show that."""
        return {}

    def charge_density(self, density: Density) -> Array:
        raise NoSuchQuantity(f"{type(self).__name__} has no charge density: solve a Conductor.")

    def exact_field(self, points: Array) -> Array:
        """Only if `has_exact_field`."""
        raise NotImplementedError

    def incident(self, points: Array) -> Array:
        """What adds to `field` to give the total wave. Only if `has_incident_wave`."""
        raise NotImplementedError

    def far_field(self, density: Density, angles: Array) -> Array:
        raise InputError(
            f"{type(self).__name__} has no far field: that needs a wave outside a curve, as in "
            "Scattering or PointSources."
        )

    def plane_waves(self, t: Array, angles: Array) -> Array:
        """The data (M, unknowns·N) for waves at the angles (M,). Only if `has_directions`."""
        raise NotImplementedError

    def far_field_rows(self, mesh: Mesh, angles: Array) -> Array:
        """The matrix (M, unknowns·N) that `far_field` applies. Only if `has_directions`."""
        raise NotImplementedError

    def exact_far_field(self, angles: Array) -> Array | None:
        """None where it is not known."""
        return None


def check_problem(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"{quoted(problem)} is not a problem: pass one such as ny.Scattering(curve, 5.0)."
        )
    check_hashable(problem)
    if not isinstance(problem.operator, Kernel):
        raise InputError(
            f"The operator of {type(problem).__name__} is {quoted(problem.operator)}: make it a "
            "@property that returns a ny.Kernel."
        )
    check_hashable(problem.operator)
    return problem
