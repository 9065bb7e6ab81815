"""What a solution reports, as typed declarations. The types choose its pictures and its errors.

Field                beside a boundary
    PlaneField       in the plane
        Wave         one that oscillates
        Flow         a velocity
    Section          in a body of revolution
Pressure             a flow's
FarField             a wave's pattern, far away
Profile              the unknown along the interval, where there is no boundary
Measurement          anything else by which a problem with no boundary is judged
Interpolant          the unknown between the nodes, where there is no boundary
Number               a number or an array that `observable` declares
"""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar, overload

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, check_number, quoted
from nysapp.geometry.mesh import Density

FIELD = "field"
FAR_FIELD = "far field"
PRESSURE = "pressure"

Method = TypeVar("Method", bound=Callable[..., Any])
Kind = TypeVar("Kind", bound="Observable")


@dataclass(frozen=True, kw_only=True)
class Observable:
    name: str  # as it is shown, and its key in `Solution.errors`
    help: str = ""


@dataclass(frozen=True, kw_only=True)
class Field(Observable):
    name: str = FIELD
    help: str = "The field anywhere, up to the boundary."

    def around(self, points: Array) -> Array:
        """Where to test the field for complex points of the boundary's plane."""
        return as_xy(points)


@dataclass(frozen=True, kw_only=True)
class PlaneField(Field):
    inside: bool = False  # whether there is a field in the region that the boundary encloses
    outside: bool = True


@dataclass(frozen=True, kw_only=True)
class Wave(PlaneField):
    incident: bool = False  # whether an incident wave adds to it, to give the total one


@dataclass(frozen=True, kw_only=True)
class Flow(PlaneField):
    """Its problem also has a `pressure`, and reports the `forces` on its curves."""

    help: str = "The velocity anywhere, up to the boundary."
    stream: complex | None = None  # the velocity far away, if that is given
    chord: tuple[complex, complex] | None = None  # with a stream: the leading and trailing edges
    edges: tuple[complex, ...] = ()  # the trailing edges of all the bodies
    remark: str = ""  # what its picture cannot be understood without
    cautions: tuple[str, ...] = ()  # reasons why it may not be the flow that was meant


@dataclass(frozen=True, kw_only=True)
class Pressure(Observable):
    name: str = PRESSURE
    help: str = "The pressure anywhere, up to the boundary."


@dataclass(frozen=True, kw_only=True)
class Section(Field):
    """The boundary, as r + iz, is turned about the z axis."""

    def around(self, points: Array) -> Array:
        turned = np.outer(np.exp(1j * np.array([0.3, 1.4, 2.4, 4.4])), points.real)
        return np.stack(np.broadcast_arrays(turned.real, turned.imag, points.imag), axis=-1)


@dataclass(frozen=True, kw_only=True)
class FarField(Observable):
    name: str = FAR_FIELD
    help: str = "u∞, where the wave is u∞(θ) exp(iωr)/√r far away."
    directions: bool = False  # whether the incident wave is a plane one, which may be turned


@dataclass(frozen=True, kw_only=True)
class Profile(Observable):
    help: str = "The unknown at evenly spaced points."


@dataclass(frozen=True, kw_only=True)
class Measurement(Observable):
    help: str = "What the problem observes of its unknown."


@dataclass(frozen=True, kw_only=True)
class Interpolant(Observable):
    name: str = FIELD
    help: str = "The unknown anywhere, between the nodes too."


@dataclass(frozen=True, kw_only=True)
class Number(Observable):
    """The arguments of `observable`, and the name of the method that they declare."""

    method: str
    each: str
    components: tuple[str, ...] = ()
    needs: str = ""
    exact: Callable[[Any], Any] | None = None
    bias: Callable[[Any, Density], Any] | None = None
    scale: Callable[[Any], float] | float = 0.0

    def value(self, problem: Any, density: Density) -> Any:
        """A float, a complex number or an array, or None where it does not apply."""
        return self._checked(getattr(problem, self.method)(density), "The observable")

    def exact_value(self, problem: Any) -> Any:
        if self.exact is None:
            return None
        return self._checked(self.exact(problem), "The exact value of")

    def biases(self, problem: Any, density: Density) -> dict[str, float]:
        """For each of its entries."""
        if self.bias is None:
            return {}
        value = self.value(problem, density)
        if value is None:
            return {}
        bias = self._checked(self.bias(problem, density), "The bias of")
        if bias is None:
            return {}
        return self.entries(np.broadcast_to(np.abs(bias), np.shape(value)))

    def natural_size(self, problem: Any) -> float:
        """Zero if none is declared."""
        scale = self.scale(problem) if callable(self.scale) else self.scale
        return check_number(f"The scale of {self.method}", scale, 0, 1e300)

    def entries(self, value: Any) -> dict[str, Any]:
        """A value as plain numbers by their shown names: "capacity", "flux 2" or "force 1 x"."""
        if value is None:
            return {}
        array = np.asarray(value)
        if array.ndim == 0:
            return {self.name: array.item()}
        if self.components and array.shape[-1] != len(self.components):
            raise InputError(
                f"The observable {self.method} has the shape {array.shape}: make its last axis as "
                f"long as its components, {', '.join(self.components)}."
            )
        return {self._entry_name(index): array[index].item() for index in np.ndindex(array.shape)}

    def has_entry(self, name: str) -> bool:
        """Whether `entries` may give this name."""
        labels = "|".join([r"\d+", *map(re.escape, self.components)])
        entry = re.fullmatch(f"{re.escape(self.each)}( ({labels}))+", name)
        return name == self.name or entry is not None

    def _entry_name(self, index: tuple[int, ...]) -> str:
        labels = [str(place + 1) for place in index]
        if self.components:
            labels[-1] = self.components[index[-1]]
        return " ".join([self.each, *labels])

    def _checked(self, value: Any, subject: str) -> Any:
        if value is None:
            return None
        try:
            array = np.asarray(value)
        except ValueError:  # rows of unequal lengths
            array = np.asarray(None)
        if array.dtype.kind not in "iufc":
            raise InputError(
                f"{subject} {self.method} cannot be {quoted(value)}: return a number, an array of "
                "numbers, or None."
            )
        array = array.astype(np.result_type(array, float))
        return array if array.ndim else array.item()


class Observables(tuple[Observable, ...]):
    """All that the solutions of one problem report."""

    def find(self, kind: type[Kind]) -> Kind | None:
        """The first of this type."""
        return next((each for each in self if isinstance(each, kind)), None)

    def number(self, name: str) -> Number:
        """The one of this name, which must be there."""
        return next(each for each in self.numbers if each.name == name)

    def without(self, *names: str) -> "Observables":
        return Observables(each for each in self if each.name not in names)

    def as_flow(self, flow: Flow) -> "Observables":
        """With this for its field, and a pressure."""
        return Observables([*self.without(FIELD), flow, Pressure()])

    @property
    def field(self) -> Field | None:
        return self.find(Field)

    @property
    def far_field(self) -> FarField | None:
        return self.find(FarField)

    @property
    def numbers(self) -> list[Number]:
        """Those that are declared. One that does not apply is left out only by the solution."""
        return [each for each in self if isinstance(each, Number)]

    @property
    def main(self) -> Observable:
        """What a first picture shows: a `Field`, a `Profile`, or else the `Interpolant`."""
        return self.field or self.find(Profile) or Interpolant()


@overload
def observable(name: Method, /) -> Method: ...


@overload
def observable(
    name: str | None = None,
    *,
    help: str | None = None,
    each: str | None = None,
    components: tuple[str, ...] = (),
    needs: str = "",
    exact: Callable[[Any], Any] | None = None,
    bias: Callable[[Any, Density], Any] | None = None,
    scale: Callable[[Any], float] | float = 0.0,
) -> Callable[[Method], Method]: ...


def observable(
    name: Any = None,
    *,
    help: str | None = None,
    each: str | None = None,
    components: tuple[str, ...] = (),
    needs: str = "",
    exact: Callable[[Any], Any] | None = None,
    bias: Callable[[Any, Density], Any] | None = None,
    scale: Callable[[Any], float] | float = 0.0,
) -> Any:
    """Declare a problem's method `(self, density)` as something that its solutions report.

    The method returns a real or complex number, an array of them, or None where it does not apply.
    A solution then has it under the method's name, and in `quantities`, `errors` and `readings`.

    name        As it is shown. By default the method's, with spaces.
    help        One sentence. By default the first paragraph of the method's docstring.
    each        What one entry of an array is called: "flux" gives "flux 1", "flux 2" and so on.
    components  Names for an array's last axis: ("x", "y") gives "force 1 x".
    needs       What it takes to apply, for the message where it does not.
    exact       exact(problem) is its true value, or None where a reference must stand in.
    bias        bias(problem, density) bounds the absolute error that remains as N grows.
    scale       A natural size, or scale(problem). The error of a value that is truly zero is
                relative to it.
    """
    if callable(name):
        return observable()(name)
    for word, text in {"name": name, "help": help, "each": each, "needs": needs}.items():
        if not isinstance(text, str | None):
            raise InputError(f"An observable's {word} cannot be {quoted(text)}: give text.")
    for word, function in {"exact": exact, "bias": bias}.items():
        if function is not None and not callable(function):
            raise InputError(
                f"An observable's {word} cannot be {quoted(function)}: give a function, whose "
                "first argument is the problem."
            )
    if not callable(scale):
        check_number("An observable's scale", scale, 0, 1e300)

    def declare(method: Any) -> Any:
        _check_method(method)
        shown = name or method.__name__.replace("_", " ")
        if shown in (FIELD, FAR_FIELD):
            raise InputError(f"An observable cannot be named {quoted(shown)}: choose another name.")
        summary = (inspect.getdoc(method) or "").partition("\n\n")[0]
        method.declaration = Number(
            name=shown,
            help=help or " ".join(summary.split()),
            method=method.__name__,
            each=each or shown,
            components=tuple(components),
            needs=needs,
            exact=exact,
            bias=bias,
            scale=scale,
        )
        return method

    return declare


def _check_method(method: object) -> None:
    if inspect.isfunction(method):
        try:
            inspect.signature(method).bind("self", "density")
            return
        except TypeError:
            pass
    raise InputError(
        f"{quoted(getattr(method, '__name__', method))} cannot be an observable: make it a plain "
        "method that takes (self, density)."
    )


def declared_numbers(kind: type) -> list[Number]:
    """A class's, with its ancestors' first."""
    found: dict[str, Number] = {}
    for ancestor in reversed(kind.__mro__):
        for name, member in vars(ancestor).items():
            if inspect.isfunction(member) and hasattr(member, "declaration"):
                found[name] = replace(member.declaration, method=name)
            elif name in found and callable(member):
                # The exact value was that of the method which this one replaces.
                found[name] = replace(found[name], exact=None)
            elif name in found:
                del found[name]
    return list(found.values())
