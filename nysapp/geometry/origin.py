"""How a curve was made, so that a sweep can make it again with another value.

An origin is no part of a curve's identity: equal curves stay equal, whatever made them.
"""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from nysapp.parameters import with_parameters

Maker = TypeVar("Maker", bound=Callable[..., Any])
AnyCurve = TypeVar("AnyCurve")

_KEY = "_nysapp_origin"


@dataclass(frozen=True, eq=False)
class Origin:
    source: Any  # a function that declares its arguments, or a curve of a user's own class
    arguments: Mapping[str, Any] = field(default_factory=dict)
    shift: complex = 0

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


def descended(curve: AnyCurve, parent: Any, shift: complex = 0) -> AnyCurve:
    """The curve, which is its parent moved or graded, with the parent's origin."""
    for part, earlier in zip(curve.parts, parent.parts, strict=True):  # type: ignore[attr-defined]
        if (origin := origin_of(earlier)) and origin_of(part) is None:
            vars(part)[_KEY] = replace(origin, shift=origin.shift + shift)
    return curve
