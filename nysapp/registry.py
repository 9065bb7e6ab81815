"""Names for your own schemes, curves, problems, PDEs and materials, and plug-ins that give them."""

import inspect
import os
import re
import runpy
import sys
import traceback
from dataclasses import replace as changed
from pathlib import Path
from typing import Any, TypeVar

from nysapp import quadrature
from nysapp.errors import InputError, quoted
from nysapp.geometry.checks import check_boundary
from nysapp.geometry.curve import Curve
from nysapp.geometry.gallery import CURVES
from nysapp.parameters import LARGEST, REQUIRED, ClassChoice, Number, Parameter
from nysapp.pdes import PDES
from nysapp.pdes.base import PDE
from nysapp.problems import catalog
from nysapp.problems.base import Problem, check_problem
from nysapp.problems.materials import MATERIALS, Material
from nysapp.problems.vocabulary import CURVE_ARGUMENTS, parameters_of
from nysapp.quadrature import near
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.near.base import NearMethod
from nysapp.quadrature.table_rule import OWN
from nysapp.text import hyphenated

T = TypeVar("T")

PLUGINS: list[Path] = []  # the files that have been loaded
_TABLES: dict[str, dict[str, Any]] = {
    "scheme": quadrature.BY_NAME,
    "curve": CURVES,
    "problem": catalog.BY_NAME,
    "material": MATERIALS,
    "PDE": PDES,
    "method": near.BY_NAME,
}
# The names that were ours when plug-ins of their kind came in, and the words that mean something
# else in the page's address. A plug-in may have had any other name first, so it wins that one.
_TAKEN = {
    "scheme": "trapezoid kapur-rokhlin-2 kapur-rokhlin-6 kapur-rokhlin-10 alpert-2 alpert-6 "
    f"alpert-10 alpert-16 modified-gauss kress zeta-16 zeta-42 helsing qbx none {OWN}",
    "curve": "starfish circle ellipse kite cavity square l-shape teardrop naca "
    "drawn formula uploaded",
    "problem": "scattering point-sources conductor model sphere starfish-torus",
    "material": "soft hard impedance penetrable",
    "PDE": "laplace helmholtz",
    "method": "plain upsampling helsing-ojala barycentric qbx",
}
_REGISTERED: dict[tuple[str, str], object] = {}


def register(thing: T, name: str | None = None, *, replace: bool = False) -> T:
    """Give a scheme, a curve, a problem, a method for near the boundary, or a class of PDEs or
    materials a name in the library, on the command line and on the page. It is returned, so this
    also serves as a class decorator.

    The parameters of a class become controls and flags: see `ny.parameter`. With replace=True it
    displaces one of yours.
    """
    kind, name, entry = _entry(thing, name)
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,39}", name)):
        raise InputError(
            f"A {kind} cannot be named {quoted(name)} in an address: use up to 40 letters, "
            "digits, dots and hyphens, such as 'my-own-6'."
        )
    _make_way(kind, name, replace or _REGISTERED.get((kind, name)) == thing)
    _TABLES[kind][name] = entry
    _REGISTERED[kind, name] = thing
    return thing


def _make_way(kind: str, name: str, replace: bool) -> None:
    """Refuse a name that is taken. A built-in that came later moves to nysapp-NAME."""
    table = _TABLES[kind]
    taken = f"The {kind} name {quoted(name)} is taken: choose another"
    if name.lower() in _TAKEN[kind].split():
        raise InputError(f"{taken}.")
    holder = next((each for each in table if each.lower() == name.lower()), None)
    if holder is None:
        return
    if (kind, holder) not in _REGISTERED:
        displaced = table.pop(holder)
        if kind != "scheme":  # which carries its own name
            table[f"nysapp-{holder}"] = displaced
    elif holder != name:
        raise InputError(f"{taken}.")
    elif not replace:
        raise InputError(f"{taken}, or pass replace=True.")


def _entry(thing: Any, name: str | None) -> tuple[str, str, Any]:
    """Its kind, its name, and what its table holds for it."""
    if isinstance(thing, type):
        for kind, base in {"problem": Problem, "material": Material, "PDE": PDE}.items():
            if issubclass(thing, base):
                _check_class(thing, parameters_of(thing))
                return kind, name or _name_of(thing), thing
        if issubclass(thing, Curve):
            return _curve_class(thing, name)
        if issubclass(thing, Scheme | NearMethod):
            _check_class(thing, ())
            thing = thing()
    if isinstance(thing, Scheme):
        if name not in (None, quadrature.find_scheme(thing).name):
            raise InputError(f"A scheme carries its own name: make it with the name {name!r}.")
        return "scheme", thing.name, thing
    if isinstance(thing, NearMethod):
        if name not in (None, near.find_method(thing).name):
            raise InputError(f"A method carries its own name: make it with the name {name!r}.")
        return "method", thing.name, thing
    if isinstance(thing, Curve):
        check_boundary(thing)
        curve = changed(thing, name=name) if name else thing
        return "curve", curve.name, lambda: curve
    if isinstance(thing, Problem):
        return "problem", name or _name_of(type(thing)), check_problem(thing)
    raise InputError(
        f"{quoted(thing)} cannot be registered: pass a scheme, a curve or a problem, or the class "
        "of a PDE or a material."
    )


def _curve_class(kind: Any, name: str | None) -> tuple[str, str, Any]:
    parameters = parameters_of(kind, is_curve=True)
    _check_class(kind, parameters)
    starts = {each.name: each.start for each in parameters}
    if not parameters:
        return _entry(kind(), name)
    named = {"name": name} if name else {}

    def make(**arguments: Any) -> Curve:
        return kind(**(starts | arguments | named))

    first = make()
    check_boundary(first)
    make.__module__ = kind.__module__
    vars(make)["declared"] = {each.name: each for each in parameters}
    return "curve", first.name, make


def _name_of(kind: type) -> str:
    own = vars(kind).get("name")
    return own if own and isinstance(own, str) else hyphenated(kind.__name__)


def _check_class(kind: type, parameters: tuple[Parameter, ...]) -> None:
    """Whether it can be made from these parameters, and each of them can have a control."""
    if missing := sorted(getattr(kind, "__abstractmethods__", ())):
        raise InputError(f"{kind.__name__} is incomplete: define its {' and '.join(missing)}.")
    known = [each.name for each in parameters if each.start is not REQUIRED]
    if issubclass(kind, Problem):
        known += CURVE_ARGUMENTS
    for each in inspect.signature(kind).parameters.values():
        if each.default is each.empty and each.name not in known:
            raise InputError(
                f"{kind.__name__} cannot be made without its {each.name}: give that a default, "
                "or register one that you have made."
            )
    for declared in parameters:
        _check_parameter(kind, declared)


def _check_parameter(kind: type, declared: Parameter) -> None:
    if not re.fullmatch(r"[^\W\d]\w*", declared.word):
        raise InputError(
            f"A parameter of {kind.__name__} cannot have the word {quoted(declared.word)}: use "
            "letters, digits and underscores."
        )
    declared.check(declared.start)
    if isinstance(declared, Number) and declared.start is not None:
        low, high = declared.page_range or (-LARGEST, LARGEST)
        noun = f"The start of {kind.__name__}'s {declared.name}"
        declared.within(noun, declared.first_setting, low, high)
    if isinstance(declared, ClassChoice):
        for choice in declared.choices.values():
            if choice is not kind:
                _check_class(choice, parameters_of(choice))


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Run a Python file that calls `register`. It is trusted as any script is."""
    import cloudpickle

    file = Path(path).expanduser().resolve()
    if file in PLUGINS:
        return
    if not file.is_file():
        raise InputError(f"There is no plug-in file {str(path)!r}: check its name.")
    tables = {kind: dict(table) for kind, table in _TABLES.items()}
    registered = dict(_REGISTERED)
    modules = set(sys.modules)
    sys.path.append(str(file.parent))  # as for a script, it may import its neighbours
    try:
        # Under a name that cannot be imported, its classes travel to the workers whole.
        runpy.run_path(str(file), run_name=f"<plug-in {len(PLUGINS)}>")
        for name in set(sys.modules) - modules:
            if name.partition(".")[0] in _neighbours(file):
                cloudpickle.register_pickle_by_value(sys.modules[name])
        added = [
            v for k, table in _TABLES.items() for v in table.values() if v not in tables[k].values()
        ]
        cloudpickle.dumps(added)
    except (Exception, SystemExit) as error:
        for kind, table in _TABLES.items():
            table.clear()
            table.update(tables[kind])
        _REGISTERED.clear()
        _REGISTERED.update(registered)
        raise InputError(plugin_failure(error, file)) from error
    if not added:
        raise InputError(
            f"The plug-in {file.name} registers nothing: call ny.register in it, outside any "
            "`if __name__ == '__main__'`."
        )
    PLUGINS.append(file)


def _neighbours(file: Path) -> set[str]:
    return {each.stem for each in file.parent.glob("*.py")}


def plugin_failure(error: BaseException, file: Path) -> str:
    """One line that says where in the file the error arose."""
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(file)]
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError) and error.filename == str(file):
        lines, cause = [error.lineno], f"SyntaxError: {error.msg}"
    where = f" at line {lines[-1]}" if lines else ""
    return " ".join(f"The plug-in {file.name} failed{where}. {cause}".split())


def blame_plugin(error: BaseException) -> str | None:
    """That line, if the error passed through a plug-in's code."""
    files = {frame.filename for frame in traceback.extract_tb(error.__traceback__)}
    return next((plugin_failure(error, file) for file in PLUGINS if str(file) in files), None)
