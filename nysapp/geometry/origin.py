"""How a curve was made, so that a sweep can make it again with another value; and the holes that
it had in its file, which only a penetrable body keeps.

Neither is part of a curve's identity: equal curves stay equal, whatever made them.
"""

import cmath
import copy
import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from nysapp.parameters import with_parameters

Maker = TypeVar("Maker", bound=Callable[..., Any])
AnyCurve = TypeVar("AnyCurve")

_KEY, _CUTOUTS = "_nysapp_origin", "_nysapp_cutouts"


@dataclass(frozen=True, eq=False)
class Origin:
    source: Any  # a function that declares its arguments, or a curve of a user's own class
    arguments: Mapping[str, Any] = field(default_factory=dict)
    shift: complex = 0
    factor: complex = 1  # its size and turn

    @property
    def maker(self) -> Callable[..., Any]:
        return self.source if inspect.isfunction(self.source) else type(self.source)

    def value(self, name: str) -> Any:
        return self.arguments[name] if self.arguments else getattr(self.source, name)

    def remade(self, name: str, value: Any) -> Any:
        if inspect.isfunction(self.source):
            curve = self.source(**{**self.arguments, name: value})
        else:
            curve = replace(self.source, **{name: value})
        if self.factor != 1:
            curve = curve.transformed(*cmath.polar(self.factor))
        return curve.moved(self.shift.real, self.shift.imag) if self.shift else curve


def curve_maker(function: Maker) -> Maker:
    """`with_parameters`, for a function whose curves remember their arguments."""
    checked = with_parameters(function)
    signature = inspect.signature(checked)

    @functools.wraps(checked)
    def make(*positional: Any, **named: Any) -> Any:
        curve = checked(*positional, **named)
        given = signature.bind(*positional, **named)
        given.apply_defaults()
        vars(curve)[_KEY] = Origin(make, given.arguments)
        return curve

    return make  # type: ignore[return-value]


def origin_of(curve: Any) -> Origin | None:
    if not type(curve).__module__.startswith("nysapp."):
        return Origin(curve)
    return vars(curve).get(_KEY)


def descended(curve: AnyCurve, parent: Any, shift: complex = 0, factor: complex = 1) -> AnyCurve:
    """The curve, which is its parent moved, transformed or graded, with the parent's origin."""
    for part, earlier in zip(curve.parts, parent.parts, strict=True):  # type: ignore[attr-defined]
        if (origin := origin_of(earlier)) and origin_of(part) is None:
            moved = origin.shift + (shift if factor == 1 else part.centre - earlier.centre)
            vars(part)[_KEY] = replace(origin, shift=moved, factor=origin.factor * factor)
        if _CUTOUTS in vars(earlier):
            cutouts, so_far = vars(earlier)[_CUTOUTS]
            vars(part)[_CUTOUTS] = cutouts, so_far * factor
    return curve


def holding(curve: AnyCurve, cutouts: Any) -> AnyCurve:
    """A copy that has the `Cutouts` of its file."""
    curve = copy.copy(curve)
    vars(curve)[_CUTOUTS] = cutouts, 1
    return curve


def has_cutouts(curve: Any) -> bool:
    return hasattr(curve, _CUTOUTS)


def cutouts_of(curve: Any) -> list[tuple[Any, bool]]:
    """Each is a curve within it, and whether that is a hole, and not an island in one."""
    if not has_cutouts(curve):
        return []
    cutouts, factor = getattr(curve, _CUTOUTS)
    return [(each._times(factor)._shifted(curve.centre), hole) for each, hole in cutouts.curves]


def without_cutouts(curve: AnyCurve) -> AnyCurve:
    if not has_cutouts(curve):
        return curve
    bare = copy.copy(curve)
    del vars(bare)[_CUTOUTS]
    return bare
