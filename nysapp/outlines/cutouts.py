"""The outlines within another in a file. They are fitted only if a penetrable body needs them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from nysapp.errors import InputError
from nysapp.geometry.boundary import as_boundary
from nysapp.geometry.curve import Curve
from nysapp.outlines.segments import Outline


@dataclass(frozen=True, eq=False)
class Cutouts:
    outer: Curve
    inner: tuple[Outline, ...]
    fit: Callable  # from an outline to its `Fit`

    @cached_property
    def curves(self) -> list[tuple[Curve, bool]]:
        """Each about the outer one's centre, and whether it is a hole, and not an island in one."""
        try:
            inner = [self.fit(each).curve for each in self.inner]
            parents = as_boundary([self.outer, *inner], nested=True).parents
        except InputError as error:
            raise InputError(
                f"The file's holes cannot be kept: {error} Or choose the outer outline alone."
            ) from None

        def is_hole(k: int) -> bool:
            parent = parents[k]
            return parent is not None and not is_hole(parent)

        x, y = -self.outer.centre.real, -self.outer.centre.imag
        return [(each.moved(x, y), is_hole(k)) for k, each in enumerate(inner, 1)]
