"""The equation itself: all that it takes to solve a problem."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar, Self

from nysapp.arrays import Array
from nysapp.operators.kernel import Kernel
from nysapp.text import hyphenated


class Equation(ABC):
    """identity·σ(t) + ∫ k(t, s) σ(s) ds = f(t) on [0, 2π]."""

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

    @property
    def identities(self) -> tuple[float, ...]:
        """The `identity` on each curve. A screen among closed curves has none."""
        return (self.identity,) * len(self.operator.per_curve)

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

    def exact_eigenvalues(self, count: int, mode: int = 0) -> Array | None:
        """The operator's eigenvalues farthest from `identity`, where they are known."""
        return None

    def corner_exponent(self, turn: float, on_arc: bool) -> float | None:
        """ν, if it is known: the field of the layers goes as r^ν at a corner where the tangent
        turns by this much to the left."""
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
    def rival(self) -> "tuple[str, Self] | None":
        """Another formulation of the same problem, and its name, whose spectrum is shown beside."""
        return None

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
