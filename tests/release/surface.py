"""What a release offers, as plain data. 958688c wrote the JSON files beside this one."""

import inspect

import numpy as np
import typer

import nysapp as ny
from nysapp.cli import app
from nysapp.compute.limits import Limits
from nysapp.ui.requests import change
from nysapp.ui.state import DEFAULTS
from nysapp.ui.words import texts

PROBLEMS = {
    "kite": ny.Scattering(ny.curves.kite(), 5, 0.4),
    "circle": ny.Scattering(ny.curves.circle(), 0.1),
    "starfish": ny.PointSources(ny.curves.starfish(), 2.8, coupling=1),
    "square": ny.Scattering(ny.curves.square(), 10),
    "teardrop": ny.PointSources(ny.curves.graded(ny.curves.teardrop()), 3),
    "model": ny.ModelEquation(),
    "torus": ny.Axisymmetric("starfish-torus", 5),
    "sphere": ny.Axisymmetric("sphere", 5),
}
CASES = [
    (problem, name)
    for problem in PROBLEMS
    for name, scheme in ny.SCHEMES.items()
    if not scheme.refusal(PROBLEMS[problem].operator)
]


def numbers(problem, scheme):
    """The density at two places, as real and imaginary parts, and the error."""
    solution = ny.solve(PROBLEMS[problem], scheme, 160)
    values = np.atleast_2d(solution.interpolate([1.0, 4.0]))[-1]
    return [float(f"{each:.12g}") for each in (*values.real, *values.imag, solution.error)]


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [
        "*" * (each.kind is each.KEYWORD_ONLY)
        + each.name
        + ("" if each.default is each.empty else f"={each.default!r}")
        for each in found
    ]


def accepts(now, then):
    """Whether every call that fitted the parameters then fits them now."""
    if then is None or now is None:
        return then is None
    positional = [each for each in then if not each.startswith("*")]
    keywords = {each.lstrip("*") for each in now}
    return (
        all(old in (new, new.partition("=")[0]) for old, new in zip(positional, now, strict=False))
        and all(each.lstrip("*") in keywords for each in then[len(positional) :])
        and len(now) >= len(then)
        and all("=" in each for each in now[len(positional) :] if each not in then)
    )


def names():
    """Each public name, with its parameters if it can be called and None if it cannot."""
    solution = ny.solve(PROBLEMS["kite"], "kress", 32)
    owners = {
        "solution": solution,
        "accuracy": solution.accuracy,
        "spectrum": ny.spectrum(PROBLEMS["kite"], "kress", 32),
        "mesh": ny.adapt(PROBLEMS["model"], "helsing", 1e-3),
        "fit": ny.curves.fit_points(solution.points),
        "curve": ny.curves.kite(),
        "polygon": ny.curves.square(),
        "demand": ny.curves.kite().demand,
        "operator": PROBLEMS["kite"].operator,
        "equation": ny.LogEquation(np.add, np.cos),
        **{name: PROBLEMS[name] for name in ("kite", "starfish", "model", "sphere")},
        **{name: ny.SCHEMES[name] for name in ("alpert-6", "kapur-rokhlin-2", "helsing")},
    }
    found = {f"ny.{name}": getattr(ny, name) for name in ny.__all__}
    found |= {f"ny.curves.{name}": getattr(ny.curves, name) for name in ny.curves.__all__}
    for label, owner in owners.items():
        public = (name for name in dir(owner) if name[0] != "_" and hasattr(owner, name))
        found |= {f"{label}.{name}": getattr(owner, name) for name in public}
    return {name: signature(each) for name, each in found.items()}


def signature(value):
    return parameters(value) if _has_signature(value) else None


def _has_signature(value):
    if inspect.isclass(value):
        return not issubclass(value, Exception)
    return inspect.isfunction(value) or inspect.ismethod(value)


def flags():
    """Each command's flags, and its variables."""
    return {
        name: [word for each in command.params for word in (*each.opts, each.envvar) if word]
        for name, command in typer.main.get_command(app).commands.items()
    }


def view(words):
    """What the page makes of an address or an upload."""
    reply = change(DEFAULTS, words, Limits(), reset=True)
    problem, scheme, size = reply.scene.case
    place = problem.points(np.array([1.0]))[0]
    return {
        "errors": list(reply.errors),
        "words": texts(reply.scene),
        "case": [type(problem).__name__, getattr(scheme, "name", scheme), getattr(size, "n", size)],
        "place": place.round(9).tolist(),
    }
