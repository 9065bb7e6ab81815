"""What Dirichlet's and Neumann's problems share: a PDE, a region, and data on its boundary."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, check_number
from nysapp.geometry.boundary import as_boundary
from nysapp.geometry.curve import Curve
from nysapp.geometry.grading import graded
from nysapp.geometry.integration import Integral, integral
from nysapp.geometry.mesh import by_part
from nysapp.operators.layers import check_wavenumber, wavenumber_range
from nysapp.parameters import parameter
from nysapp.pdes import PDES
from nysapp.pdes.base import PDE
from nysapp.pdes.checks import check_pde
from nysapp.pdes.helmholtz import Helmholtz
from nysapp.pdes.laplace import Laplace
from nysapp.problems.boundary import BoundaryProblem, as_complex
from nysapp.problems.given import SOURCES, Given, entries_for
from nysapp.problems.homogeneous import Homogeneous
from nysapp.problems.materials import Hard, Soft
from nysapp.problems.motions import motion_of
from nysapp.problems.sources import Sources
from nysapp.text import counted

_MOST_DAMPING = 100  # times 1/diameter, beyond which a wave outside fades below rounding

Function = Callable[[Array, Array], Array]  # from points and normals (M,) to (components, M)


@dataclass(frozen=True, repr=False)
class BoundaryData:
    """The data as it was given. A subclass is called with parameters t, and gives the right-hand
    side of its equation."""

    entries: tuple[Any, ...]  # one for each curve
    curve: Curve
    pde: PDE
    interior: bool

    of_slopes: ClassVar[bool] = False

    def __repr__(self) -> str:
        return repr(self.entries[0] if self.is_alike else list(self.entries))

    @property
    def is_alike(self) -> bool:
        """Whether every curve has the same entry."""
        return len(set(self.entries)) == 1

    @property
    def sources(self) -> Sources | None:
        """Those that all of it comes from."""
        named = all(_names_sources(each) for each in self.entries)
        return Sources(self.curve, self.pde, self.interior) if named else None

    def on_curve(self, k: int) -> Function:
        if self.pde.components == 2 and not self.of_slopes:
            motion = motion_of(self.entries[k], self.curve.parts[k].centre)
            if motion:
                return motion
        if not _names_sources(self.entries[k]):
            return Given(self.entries[k], self.pde, self.of_slopes)
        sources = Sources(self.curve, self.pde, self.interior)
        return sources.slopes if self.of_slopes else sources.values

    def at(self, t: Array) -> Array:
        """As (components, ...)."""

        def on_part(k: int, s: Array) -> Array:
            part = self.curve.parts[k]
            return self.on_curve(k)(part.point(s), np.sign(part.normal(s)))

        return by_part(t, len(self.curve.parts), on_part)

    @cached_property
    def integrals(self) -> list[Integral]:
        """Round each curve. Finding them checks the data all over the boundary."""
        return [integral(part, self.on_curve(k)) for k, part in enumerate(self.curve.parts)]


def side_parameter() -> Any:
    return parameter(
        True,
        word="side",
        choices={"inside": True, "outside": False},
        help="Inside the first curve, where any others are holes; or outside them all.",
    )


def _names_sources(entry: Any) -> bool:
    return isinstance(entry, str) and entry.lower() == SOURCES


@dataclass(frozen=True)
class BoundaryValueProblem(BoundaryProblem):
    curve: Curve = field(init=False, repr=False)  # the `curves`, as one boundary
    curves: Any = field(compare=False)
    data: Any = SOURCES
    pde: PDE = parameter(
        Laplace(), choices=PDES, label="Equation", help="The differential equation in the region."
    )
    interior: bool = side_parameter()  # type: ignore[misc]

    data_type: ClassVar[type[BoundaryData]]
    known: ClassVar[str]  # what the data is, for the statement

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if inspect.isfunction(vars(cls).get("data")):
            raise InputError(
                f"{cls.__name__} cannot have a method data(t), since data is an argument here: "
                "pass a function of points, or make it a subclass of ny.BoundaryProblem."
            )

    def __post_init__(self) -> None:
        check_pde(self.pde)
        curve = as_boundary(self.curves, self.interior)
        object.__setattr__(self, "curve", curve)
        self._check_closed()
        if self.pde.radiates:
            check_wavenumber(curve, self.pde.k, _MOST_DAMPING / curve.diameter)
        elif self.pde.k:
            check_number("The wavenumber's size", abs(self.pde.k), *wavenumber_range(curve))
        given = list(self.data.entries) if isinstance(self.data, BoundaryData) else self.data
        data = self.data_type(entries_for(given, len(curve.parts)), curve, self.pde, self.interior)
        object.__setattr__(self, "curves", curve)
        object.__setattr__(self, "data", data)
        self.check_solvable()

    def check_solvable(self) -> None:
        """Refuse data that admits no solution."""

    @property
    def identity(self) -> float:  # type: ignore[override]
        raise NotImplementedError

    @property
    def statement(self) -> str:  # type: ignore[override]
        count = len(self.curve.parts)
        if not self.interior:
            where = "outside a curve" if count == 1 else f"outside {count} curves"
        else:
            where = "inside a curve" if count == 1 else f"round {counted(count - 1, 'hole')}"
        equation = "equation" if self.pde.components == 1 else "equations"
        return f"{self.pde.title}'s {equation} {where}, with {self.known} given"

    def with_grading(self, order: int) -> Self:
        if not self.curve.joints or order == self.curve.grading == 0:
            return self
        return replace(self, curves=graded(self.curve, order))

    @property
    def for_matrix(self) -> Self:
        """Sources stay, as the pictures mark them."""
        return self if self.data.sources else replace(self, data=(0,) * self.pde.components)

    @property
    def landmarks(self) -> dict[str, Array]:
        if self.data.sources and not self.interior:
            return {"source": self.data.sources.places, **super().landmarks}
        return super().landmarks

    @property
    def source_free_equation(self) -> Homogeneous | None:
        if type(self.pde) is not Helmholtz:
            return None
        material = Hard() if self.data.of_slopes else Soft()
        return Homogeneous(self.curve, material=material, interior=self.interior)

    @property
    def truth(self) -> str | None:
        if not self.has_exact_field:
            return None
        return "the field of the sources" if self.data.sources else "the exact field"

    @property
    def _wavenumber(self) -> complex:
        return self.pde.k

    def _sampled(self, function: Callable[[Array], Array], points: Array) -> Array:
        """A function to (components, M) of complex points, at points (..., 2), as `field` is."""
        z = as_complex(points)
        with np.errstate(all="ignore"):  # it may be singular beyond the region
            values = function(z.ravel())
        return values[0].reshape(z.shape) if len(values) == 1 else values.T.reshape(*z.shape, -1)
