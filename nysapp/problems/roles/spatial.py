"""A boundary, and the field beside it."""

from typing import ClassVar

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, NoSuchQuantity
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density
from nysapp.problems.released import inherits_potential


class Spatial:
    """A problem with a `boundary` has a `field`. The defaults are for one with neither."""

    revolved: ClassVar[bool] = False  # whether the boundary, as r + iz, is turned about the z axis
    interior: ClassVar[bool] = False  # whether the field is wanted inside a curve in the plane
    penetrable: ClassVar[bool] = False  # whether there is a field on both sides
    has_exact_field: ClassVar[bool] = False
    dirichlet: ClassVar[bool] = False  # whether the data are the field's values on the boundary

    @property
    def boundary(self) -> Curve | None:
        return None

    @property
    def has_field(self) -> bool:
        """A layer kernel that is given only along the curve has no potential to make one."""
        if inherits_potential(self):
            return bool(self.representation.has_potential)  # type: ignore[attr-defined]
        return self.boundary is not None

    @property
    def solid_curves(self) -> tuple[bool, ...]:
        """Where there is a field inside some curves, which of them have none. Empty if all do."""
        return ()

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

    def pressure(self, density: Density, points: Array) -> Array:
        raise NoSuchQuantity(
            f"{type(self).__name__} has no pressure here: solve a PotentialFlow, or Dirichlet's "
            "problem with pde=ny.Stokes()."
        )

    def pressure_coefficient(self, density: Density, t: Array) -> Array:
        raise NoSuchQuantity(
            f"{type(self).__name__} has no pressure coefficient: solve a PotentialFlow."
        )

    def charge_density(self, density: Density) -> Array:
        raise NoSuchQuantity(f"{type(self).__name__} has no charge density: solve a Conductor.")

    def exact_field(self, points: Array) -> Array:
        """Only if `has_exact_field`."""
        raise NotImplementedError
