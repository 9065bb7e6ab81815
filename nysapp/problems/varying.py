"""The same problem with another value of one parameter: its own, its material's or its curve's."""

from collections.abc import Callable, Iterator
from dataclasses import is_dataclass, replace
from functools import partial
from typing import Any

from nysapp.errors import InputError, check_name
from nysapp.geometry.curve import Curve
from nysapp.geometry.grading import graded
from nysapp.geometry.origin import Origin, origin_of
from nysapp.parameters import Parameter, declared_by
from nysapp.problems.base import Problem
from nysapp.problems.vocabulary import Maker, curve_argument, parameters_of

Change = Callable[[Any], Any]  # from a value to the thing that has it
_BY_FUNCTION = "in place of the problem, pass a function that makes one from the value"


def varying(problem: Problem, name: str) -> Change:
    """A name is a field's, or its word on the page. Where two owners have one name, it is the outer
    one's, and the other's is qualified: `material_index`, `curve_radius`."""
    changes: dict[str, Change] = {}
    for owner, names, change in _changes(problem):
        for each in names:
            changes.setdefault(f"{owner}_{each}" if each in changes else each, change)
            if owner and name == f"{owner}_{each}":
                return change
    if not changes:
        raise InputError(f"{type(problem).__name__} declares no parameter: {_BY_FUNCTION}.")
    return changes[check_name("parameter", name, changes)]


def _changes(problem: Problem) -> Iterator[tuple[str, list[str], Change]]:
    yield from _of_fields(problem, "")
    argument = curve_argument(type(problem))
    curve = getattr(problem, argument or "", None)
    if argument and isinstance(curve, Curve):
        makers = dict.fromkeys(origin.maker for origin in map(origin_of, curve.parts) if origin)
        declared = {each.name: each for maker in makers for each in _parameters(maker, True)}
        for name, each in declared.items():
            yield "curve", _names(each), partial(_with_curve, problem, argument, name)


def _of_fields(thing: Any, owner: str) -> Iterator[tuple[str, list[str], Change]]:
    """Its own, and then those of what it holds."""
    parameters = _parameters(type(thing))
    for each in parameters:
        yield owner, _names(each), partial(_with_field, thing, each.name)
    chosen = [each.name for each in parameters if hasattr(each, "choices")]
    for name in (*chosen, "incoming"):
        for inner_owner, names, change in _of_held(getattr(thing, name, None), name):
            yield inner_owner, names, partial(_with_changed, thing, name, change)


def _of_held(held: Any, owner: str) -> Iterator[tuple[str, list[str], Change]]:
    """In a list, as of materials, each name ends in its item's number: `index_2`."""
    if is_dataclass(held) and not isinstance(held, type):
        yield from _of_fields(held, owner)
    for k, item in enumerate(held if isinstance(held, tuple) else ()):
        for _, names, change in _of_held(item, owner):
            numbered = [f"{name}_{k + 1}" for name in names]
            yield owner, numbered, partial(_with_item, held, k, change)


def _with_item(items: tuple, k: int, change: Change, value: Any) -> tuple:
    return (*items[:k], change(value), *items[k + 1 :])


def _parameters(maker: Maker, is_curve: bool = False) -> list[Parameter]:
    """With those that have no control on the page."""
    offered = {each.name: each for each in parameters_of(maker, is_curve)}
    return list({**offered, **declared_by(maker)}.values())


def _names(parameter: Parameter) -> list[str]:
    return list(dict.fromkeys([parameter.name, parameter.word]))


def _with_field(thing: Any, name: str, value: Any) -> Any:
    return replace(thing, **{name: value})


def _with_changed(thing: Any, name: str, change: Change, value: Any) -> Any:
    return replace(thing, **{name: change(value)})


def _with_curve(problem: Any, argument: str, name: str, value: Any) -> Any:
    """Of several curves, all that have the parameter change. They must have had one value."""
    parts = list(getattr(problem, argument).parts)
    origins = {k: origin for k, part in enumerate(parts) if (origin := _having(part, name))}
    if len({origin.value(name) for origin in origins.values()}) > 1:
        raise Ambiguous(
            f"The curves differ in their {name}, so which to vary is open: {_BY_FUNCTION}."
        )
    for k, origin in origins.items():
        remade = origin.remade(name, value)
        parts[k] = graded(remade, parts[k].grading) if parts[k].grading else remade
    return replace(problem, **{argument: parts[0] if len(parts) == 1 else parts})


def _having(curve: Curve, name: str) -> Origin | None:
    origin = origin_of(curve)
    if origin and any(each.name == name for each in _parameters(origin.maker, True)):
        return origin
    return None


class Ambiguous(InputError):
    """A fault of the whole sweep, and not of one value."""
