"""The data of a boundary value problem, as people give it: numbers, formulas or functions."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from numbers import Complex
from typing import Any

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, quoted
from nysapp.outlines import expression
from nysapp.pdes.base import PDE
from nysapp.text import counted, place

SOURCES = "sources"

_LABEL = re.compile(r"^[ufg]\s*(\([xy, ]*\))?\s*=")
_OF_POINTS: dict[str, Callable[[Any], Array]] = {
    "x": lambda at: at[0].real,
    "y": lambda at: at[0].imag,
    "r": lambda at: np.abs(at[0]),
    "theta": lambda at: np.angle(at[0]),
    "θ": lambda at: np.angle(at[0]),
}
_OF_NORMALS: dict[str, Callable[[Any], Array]] = {
    "nx": lambda at: at[1].real,
    "ny": lambda at: at[1].imag,
}


@dataclass(frozen=True)
class Given:
    """The data on one curve: a number, a tuple of them, a formula, or a function of points."""

    entry: Any
    pde: PDE
    with_normals: bool

    def __call__(self, points: Array, normals: Array) -> Array:
        """At complex points (M,) with unit normals, as (components, M). It is checked."""
        values = self.unchecked(points, normals)
        bad = ~np.isfinite(values).all(axis=0)
        if bad.any():
            where = place(points[bad][0], float(np.abs(points).max()))
            raise InputError(
                f"The data {self._name} is not finite at {where}: make it finite all round the "
                "boundary."
            )
        return values

    def unchecked(self, points: Array, normals: Array) -> Array:
        with np.errstate(all="ignore"):
            if isinstance(self.entry, str):
                formulas = _formulas(self._text, self.pde.k, self.with_normals)
                values: Any = [formula((points, normals)) for formula in formulas]
            elif callable(self.entry):
                values = self._called(points, normals)
            else:
                values = np.reshape(self.entry, (-1, 1))
            count = self.pde.components
            if len(values) != count:
                raise InputError(
                    f"The data {self._name} has {counted(len(values), 'component')}: give {count}, "
                    "or a Python list to give each curve its own."
                )
            values = np.array([np.broadcast_to(each, points.shape) for each in values])
            return values.astype(complex if np.iscomplexobj(values) else float)

    @property
    def _text(self) -> str:
        """Where there must be two components, one comma can only part them, as in (1,0)."""
        if self.pde.components != 2 or self.entry.count(",") != 1:
            return self.entry
        first, second = self.entry.strip().split(",")
        if first.startswith("(") and first.count("(") > first.count(")") and second.endswith(")"):
            first, second = first[1:], second[:-1]
        return f"{first}, {second}"

    @property
    def _name(self) -> str:
        if callable(self.entry):
            return f"from {getattr(self.entry, '__name__', 'your function')}"
        return quoted(self.entry)

    def _called(self, points: Array, normals: Array) -> Array:
        arguments = [as_xy(points)]
        if self.with_normals and _takes_normals(self.entry):
            arguments.append(as_xy(normals))
        wanted = "points (M, 2)" + (", and perhaps normals," if self.with_normals else "")
        count = self.pde.components
        shape = points.shape if count == 1 else (*points.shape, count)
        try:
            values = np.asarray(self.entry(*arguments))
        except (TypeError, ValueError, IndexError) as error:
            raise InputError(
                f"The data {self._name} failed with {quoted(str(error))}: take the {wanted} and "
                "use NumPy's functions."
            ) from error
        if values.dtype.kind not in "biufc" or values.shape not in (shape, shape[1:]):
            raise InputError(
                f"The data {self._name} is {values.dtype.name} of shape {values.shape}: take the "
                f"{wanted} and return numbers of shape {shape}."
            )
        return values[None] if count == 1 else values.T


def entries_for(data: Any, curves: int) -> tuple[Any, ...]:
    """One entry for each curve. In a text, semicolons part them, and the last serves the rest."""
    if isinstance(data, str):
        parts = [each.strip() for each in data.strip().rstrip(";").split(";")]
        data = parts + parts[-1:] * (curves - len(parts))
    if not isinstance(data, list):
        data = [data] * curves
    if len(data) != curves:
        raise InputError(
            f"There is data for {counted(len(data), 'curve')}, and the boundary has {curves}: give "
            "one entry for each curve, or one for them all."
        )
    return tuple(map(_checked_entry, data))


def _checked_entry(entry: Any) -> Any:
    if isinstance(entry, np.ndarray) and entry.ndim <= 1:
        entry = entry.tolist()
    if isinstance(entry, list | tuple) and all(isinstance(each, Complex) for each in entry):
        return tuple(entry)
    if isinstance(entry, str | Complex) or callable(entry):
        return entry
    raise InputError(
        f"The data cannot be {quoted(entry)}: give a number, a formula in x and y such as "
        "'x^2 - y^2', or a function of points."
    )


@lru_cache(maxsize=64)
def _formulas(text: str, k: complex, with_normals: bool) -> list[Callable[[Any], Any]]:
    """One for each component, which commas part."""
    text = _LABEL.sub("", expression.tidy(text))
    if re.search(r"\d,\d", text):
        raise InputError(
            f"The formula {quoted(text)} has a comma between digits: use a point for decimals, or "
            "put a space after a comma between components."
        )
    variables = _OF_POINTS | _OF_NORMALS if with_normals else _OF_POINTS
    if not k and "k" in text:
        raise InputError(
            f"The formula {quoted(text)} has k, and this equation has no wavenumber: leave k out, "
            "or choose Helmholtz's equation."
        )
    constants = {"i": 1j, "k": k if k.imag else k.real}
    names = expression.Names(variables, constants, example="x^2 - y^2")
    return [expression.parse(each.strip(), names).at for each in text.split(",")]


def _takes_normals(function: Callable[..., Any]) -> bool:
    """A second argument with a default of its own, as in `lambda p, a=a`, is for something else."""
    try:
        arguments = list(inspect.signature(function).parameters.values())
    except ValueError:  # it has no signature
        return False
    if len(arguments) < 2 or arguments[1].kind > inspect.Parameter.POSITIONAL_OR_KEYWORD:
        return False
    return arguments[1].default is None or arguments[1].default is inspect.Parameter.empty
