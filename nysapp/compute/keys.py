"""A job's name outside this process: a digest of all that its result depends on.

That is the job's arguments, nysapp's code, the libraries' versions and, for a job that holds
anything of a plug-in's, that code too. A pickle's digest would not do, because equal jobs have
different pickles.
"""

import functools
import hashlib
import re
import sys
import sysconfig
import threading
import types
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass
from importlib import metadata
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import cloudpickle
import numpy as np
from cachetools import cached

from nysapp.compute.job import Job
from nysapp.fingerprint import code_fingerprint
from nysapp.registry import PLUGINS

# What Python and dataclasses keep in a class for their own use. The rest of it says the same.
_BOOKKEEPING = re.compile(
    r"_abc_impl|__(abstractmethods|annotat\w+|dataclass_\w+|dict|firstlineno|module|repr"
    r"|slotnames|weakref)__"
)


@dataclass(frozen=True)
class Key:
    """`anchors` are the job's classes and functions that have no importable name, as a plug-in's
    have not. A stored result refers to them by their place here, and so comes back with the very
    classes of whoever asks."""

    digest: str
    anchors: tuple[Any, ...] = ()
    lasting: bool = True  # if not, the result is not to be kept, and the digest is random


def key_for(job: Job) -> Key:
    if job.cached:
        with suppress(Exception):  # a plug-in may hold anything, such as a list that holds itself
            return _lasting_key(job)
    return Key(uuid.uuid4().hex, lasting=False)


@cached(WeakKeyDictionary(), key=lambda job: job, lock=threading.Lock())
def _lasting_key(job: Job) -> Key:
    walk = _Walk()
    description = walk.describe(job)
    return Key(_digest(_environment(), description), tuple(walk.anchors))


class _Walk:
    """Describes values as text, which is the same in every process for equal values."""

    def __init__(self) -> None:
        self.anchors: list[Any] = []
        self._places: dict[int, int] = {}  # in `anchors`, by id

    def describe(self, value: Any) -> str:
        kind = type(value)
        if value is None or kind is str:
            return repr(value)
        if kind in (float, int, complex, bool):
            return _number(value)
        if kind is tuple and len(value) > 32 and set(map(type, value)) <= {float, complex}:
            return f"series {self.describe((np.array(value, complex) + 0).tobytes())}"  # for speed
        if kind in (tuple, list):
            return self._all(kind.__name__, value)
        if kind is bytes:
            return f"bytes {hashlib.sha256(value).hexdigest()}"
        if kind is dict:
            return self._all("dict", value.items())
        if kind in (set, frozenset):
            return _digest("set", *sorted(map(self.describe, value)))
        if isinstance(value, np.integer | np.float64 | np.complex128 | np.bool_):
            return _number(value.item())
        if kind is np.ndarray and not value.dtype.hasobject:
            return self._all("array", (str(value.dtype), value.shape, value.tobytes()))
        if isinstance(value, type | types.FunctionType | types.ModuleType):
            return self._code(value)
        if (parts := _parts(value)) is not None:
            return self._all("object", (kind, *parts))
        # This may differ for equal values, which costs a miss and never gives a wrong result.
        return self._all("pickle", (_surroundings(), cloudpickle.dumps(value)))

    def _all(self, kind: str, values: Iterable[Any]) -> str:
        return _digest(kind, *map(self.describe, values))

    def _code(self, code: Any) -> str:
        """A class, function or module: by name if workers import it, else by all that it holds."""
        if name := _importable_name(code):
            return f"{name} {_package_digest(name.partition(':')[0].partition('.')[0])}"
        if id(code) in self._places:
            return f"anchor {self._places[id(code)]}"
        self._places[id(code)] = len(self.anchors)
        self.anchors.append(code)
        return self._all("code", (_surroundings(), code.__name__, *_contents(code)))


def _number(value: complex) -> str:
    """As for ==, the type does not count."""
    if value.imag:
        return repr(value + 0)
    real = value.real
    if isinstance(real, float) and not real.is_integer():
        return repr(real)
    return hex(int(real))


def _parts(value: Any) -> list[Any] | None:
    """What an object consists of, if that is known."""
    kind = type(value)
    if is_dataclass(value):
        if _is_ours(kind):
            return [getattr(value, each.name) for each in fields(value) if each.compare]
        held = {each.name: getattr(value, each.name, None) for each in fields(value)}
        return [held, _attributes(value)]
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if kind in (staticmethod, classmethod):
        return [value.__func__]
    if kind is property:
        return [value.fget]
    if kind is functools.cached_property:
        return [value.func]
    if kind is functools.partial:
        return [value.func, value.args, value.keywords]
    return None


def _attributes(value: Any) -> dict[str, Any]:
    """Without those that it works out when first asked."""
    return {
        name: each
        for name, each in getattr(value, "__dict__", {}).items()
        if not isinstance(getattr(type(value), name, None), functools.cached_property)
    }


def _contents(code: Any) -> list[Any]:
    """With the data that it uses, which a plug-in may have read from anywhere."""
    if isinstance(code, types.ModuleType):
        return [each for each in vars(code).items() if not each[0].startswith("__")]
    if isinstance(code, type):
        members = [each for each in vars(code).items() if not _BOOKKEEPING.fullmatch(each[0])]
        return [code.__bases__, *members]
    used = sorted(set(_names(code.__code__)) & code.__globals__.keys())
    return [
        code.__code__,
        code.__defaults__,
        code.__kwdefaults__,
        vars(code),
        [cell.cell_contents for cell in code.__closure__ or ()],
        {name: code.__globals__[name] for name in used},
    ]


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)


def _is_ours(kind: type) -> bool:
    return kind.__module__.partition(".")[0] == "nysapp"


def _importable_name(code: Any) -> str | None:
    """The name by which cloudpickle sends it to a worker, unless it sends it whole."""
    is_module = isinstance(code, types.ModuleType)
    module = str(code.__name__ if is_module else code.__module__)
    sent_whole = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
    if module not in sys.modules or {module, module.partition(".")[0]} & sent_whole:
        return None
    if is_module:
        return module
    found = sys.modules[module]
    for name in code.__qualname__.split("."):
        found = getattr(found, name, None)  # type: ignore[assignment]
    if found is code or module == "builtins":
        return f"{module}:{code.__qualname__}"
    return None


@functools.cache
def _package_digest(name: str) -> str:
    """Of a top-level package's code. One that is installed is known by its version."""
    if name == "nysapp" or name in sys.stdlib_module_names:
        return ""
    module = sys.modules.get(name)
    places = getattr(module, "__path__", None) or [getattr(module, "__file__", None)]
    installed = Path(sysconfig.get_path("purelib"))
    own = [Path(each) for each in places if each and not Path(each).is_relative_to(installed)]
    return _digest(_surroundings(), *map(_source_digest, own))


def _surroundings() -> str:
    return _surroundings_of(tuple(PLUGINS))


@functools.cache
def _surroundings_of(plugins: tuple[Path, ...]) -> str:
    """Of all that a plug-in may import: what is installed, and what lies beside it."""
    installed = {each.name for folder in sys.path for each in Path(folder).glob("*.dist-info")}
    sources = set(plugins)
    for plugin in plugins:
        sources.update(plugin.parent.glob("*.py"))
        sources.update(each.parent for each in plugin.parent.glob("*/__init__.py"))
    return _digest(*sorted(installed), *sorted(map(_source_digest, sources)))


def _source_digest(path: Path) -> str:
    digest = hashlib.sha256()
    for file in sorted(path.rglob("*.py")) if path.is_dir() else [path]:
        with suppress(OSError):  # what cannot be read cannot be imported
            digest.update(hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()


@functools.cache
def _environment() -> str:
    """Python, nysapp, and the libraries that it requires or can use."""
    names = {"numpy", "scipy", "numba"}
    with suppress(metadata.PackageNotFoundError):
        required = [each for each in metadata.requires("nysapp") or () if "'dev'" not in each]
        names.update(re.split(r"[^\w.-]", each)[0] for each in required)
    versions = []
    for name in sorted(names):
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{name} {metadata.version(name)}")
    return _digest(sys.implementation.cache_tag, code_fingerprint(), *versions)


def note_versions() -> None:
    """Now, at start-up: later the files on the disk may no longer be the code in memory."""
    _environment()
    _surroundings()


def _digest(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode(errors="surrogatepass")).hexdigest()
