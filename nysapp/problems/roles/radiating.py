"""A field that is a wave: its wavelength, what comes in, and what goes out."""

from typing import Any, ClassVar

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.mesh import Density, Mesh


class Radiating:
    """The defaults are for a problem with no wave."""

    has_incident_wave: ClassVar[bool] = False
    has_directions: ClassVar[bool] = False  # whether that is a plane wave, which may be turned

    @property
    def has_far_field(self) -> bool:
        return False

    @property
    def wavelengths_across(self) -> float | None:
        return None

    def points_per_wavelength(self, n: int) -> float | None:
        return None

    @property
    def source_free_equation(self) -> Any:
        """The `Homogeneous` one whose roots are this problem's resonances, if that is known."""
        return None

    @property
    def spurious_equation(self) -> Any:
        """Likewise where the integral equation is singular, though the problem is not."""
        return None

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
