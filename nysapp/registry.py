"""Names for your own schemes, curves and problems, and plug-in files that give them."""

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
from nysapp.problems import catalog
from nysapp.problems.base import Problem, check_problem
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.table_rule import OWN
from nysapp.text import hyphenated

T = TypeVar("T")

PLUGINS: list[Path] = []  # the files that have been loaded
_TABLES: dict[str, dict[str, Any]] = {
    "scheme": quadrature.BY_NAME,
    "curve": CURVES,
    "problem": catalog.BY_NAME,
}
# Words that mean something else in the page's address are taken too.
_BUILT_IN = {
    "scheme": {*quadrature.BY_NAME, "none", OWN},
    "curve": {*CURVES, "drawn", "formula", "uploaded"},
    "problem": {*catalog.BY_NAME},
}
_REGISTERED: dict[tuple[str, str], object] = {}


def register(thing: T, name: str | None = None, *, replace: bool = False) -> T:
    """Give a scheme, a curve or a problem a name in the library, on the command line and on the
    page. It is returned, so this also serves as a class decorator.

    A class of problems is made from whichever it takes of curve, wavenumber, angle, coupling and
    material, and the page shows those controls. With replace=True it displaces one of yours.
    """
    kind, name, entry = _entry(thing, name)
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,39}", name)):
        raise InputError(
            f"A {kind} cannot be named {quoted(name)} in an address: use up to 40 letters, "
            "digits, dots and hyphens, such as 'my-own-6'."
        )
    taken = name.lower() in {each.lower() for each in (*_TABLES[kind], *_BUILT_IN[kind])}
    ours = name in _TABLES[kind] and name not in _BUILT_IN[kind]
    if taken and not (ours and (replace or _REGISTERED.get((kind, name)) == thing)):
        other = ", or pass replace=True" if ours else ""
        raise InputError(f"The {kind} name {quoted(name)} is taken: choose another{other}.")
    _TABLES[kind][name], _REGISTERED[kind, name] = entry, thing
    return thing


def _entry(thing: Any, name: str | None) -> tuple[str, str, Any]:
    """Its kind, its name, and what its table holds for it."""
    if isinstance(thing, type) and issubclass(thing, Scheme | Curve):
        _check_arguments(thing, ())
        thing = thing()
    if isinstance(thing, Scheme):
        if name not in (None, quadrature.find_scheme(thing).name):
            raise InputError(f"A scheme carries its own name: make it with the name {name!r}.")
        return "scheme", thing.name, thing
    if isinstance(thing, Curve):
        check_boundary(thing)
        curve = changed(thing, name=name) if name else thing
        return "curve", curve.name, lambda: curve
    if isinstance(thing, Problem):
        return "problem", name or _name_of(type(thing)), check_problem(thing)
    if isinstance(thing, type) and issubclass(thing, Problem):
        _check_arguments(thing, catalog.WORDS)
        return "problem", name or _name_of(thing), thing
    raise InputError(f"{quoted(thing)} cannot be registered: pass a scheme, a curve or a problem.")


def _name_of(kind: type) -> str:
    return vars(kind).get("name") or hyphenated(kind.__name__)


def _check_arguments(kind: type, known: tuple[str, ...]) -> None:
    if missing := sorted(getattr(kind, "__abstractmethods__", ())):
        raise InputError(f"{kind.__name__} is incomplete: define its {' and '.join(missing)}.")
    for each in inspect.signature(kind).parameters.values():
        if each.default is each.empty and each.name not in known:
            raise InputError(
                f"{kind.__name__} cannot be made without its {each.name}: give that a default, "
                "or register one that you have made."
            )


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Run a Python file that calls `register`. It is trusted as any script is."""
    import cloudpickle

    file = Path(path).expanduser().resolve()
    if file in PLUGINS:
        return
    if not file.is_file():
        raise InputError(f"There is no plug-in file {str(path)!r}: check its name.")
    tables = {kind: dict(table) for kind, table in _TABLES.items()}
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
