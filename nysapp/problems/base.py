"""What the solvers and studies need of a problem."""

from abc import ABC, abstractmethod
from typing import ClassVar

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.mesh import Density
from nysapp.kernels.base import Kernel


class Problem(ABC):
    """identity·σ(t) + ∫ k(t, s) σ(s) ds = f(t) on [0, 2π]. Frozen, hashable and picklable.

    A solution is judged by comparing `observe` with `exact` at the `probes`. Where there is no
    exact solution, a refined numerical one stands in for it.
    """

    identity: ClassVar[float]
    matrix_name: ClassVar[str]
    quantity: ClassVar[str]  # what `observe` returns, in words
    pointwise: ClassVar[bool] = False  # whether that is the density itself, not an integral of it

    @property
    @abstractmethod
    def operator(self) -> Kernel:
        """The kernel. Problems with equal operators have equal matrices."""

    @abstractmethod
    def data(self, t: Array) -> Array:
        """f at the parameters (N,), as (*batch, N)."""

    @abstractmethod
    def probes(self, n: int) -> Array:
        """Where the error of a solution with n nodes is measured."""

    @abstractmethod
    def observe(self, density: Density, probes: Array) -> Array: ...

    @property
    def standard(self) -> "Problem":
        """The problem with the same answer that is safest to solve: what a reference solves."""
        return self

    @property
    def truth(self) -> str | None:
        """What `exact` returns, in words, or None if no exact solution is known."""
        return None

    def exact(self, probes: Array) -> Array:
        raise NotImplementedError

    def exact_eigenvalues(self, count: int, mode: int = 0) -> Array | None:
        """The operator's eigenvalues farthest from `identity`, where they are known."""
        return None

    @property
    def resolving_n(self) -> int:
        """Roughly the N at which the best scheme resolves the problem."""
        return 80

    def points_per_wavelength(self, n: int) -> float | None:
        return None

    @abstractmethod
    def points(self, t: Array) -> Array:
        """Where the parameters (N,) lie in the plane, (N, 2)."""

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        raise InputError(
            f"{type(self).__name__} has no field off the curve: "
            "use solution.interpolate(t) for its solution."
        )

    def far_field(self, density: Density, angles: Array) -> Array:
        raise InputError(
            f"{type(self).__name__} has no far field: that needs Scattering or PointSources."
        )
