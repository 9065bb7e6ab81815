"""Modules that an earlier release had elsewhere. Its imports and pickles name them there."""

import importlib
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_MOVED = {
    "curves": "nysapp.curves",
    "demand": "nysapp.geometry.resolution",
    "fitting": "nysapp.curves",
    **{name: f"nysapp.outlines.{name}" for name in ("drawing", "formula", "reading")},
}
# These load only when they are asked for. Some bring Panel with them.
_MOVED_LAZILY = {
    "nysapp.kernels.axisymmetric": "nysapp.operators.modal",
    "nysapp.kernels.base": "nysapp.operators.kernel",
    "nysapp.kernels.compiled": "nysapp.compiled",
    "nysapp.kernels.helmholtz": "nysapp.operators.layers",
    "nysapp.kernels.hankel": "nysapp.pdes.hankel",
    **{
        f"nysapp.kernels.{name}": f"nysapp.operators.{name}"
        for name in ("callables", "cauchy", "layer", "outgoing", "potential")
    },
    "nysapp.solvers.threads": "nysapp.blas",
    "nysapp.ui.requests": "nysapp.ui.changes",
    "nysapp.ui.words": "nysapp.ui.address",
    "nysapp.ui.server": "nysapp.server.site",
    **{f"nysapp.ui.{name}": f"nysapp.server.{name}" for name in ("defaults", "handlers", "login")},
}


class _OldPaths:
    """A finder and loader for Python's imports, which gives the new module for the old name."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        if name == "nysapp.kernels":  # an empty package, to hold the old names
            return ModuleSpec(name, None, is_package=True)
        return ModuleSpec(name, self) if name in _MOVED_LAZILY else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(_MOVED_LAZILY[module.__name__])


def moved_names(**homes: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, for names that are now in these other modules."""

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(name)
        return getattr(importlib.import_module(homes[name]), name)

    return find


def keep_old_paths() -> None:
    sys.meta_path.append(_OldPaths())
    for old, new in _MOVED.items():
        module = sys.modules[f"nysapp.geometry.{old}"] = importlib.import_module(new)
        setattr(sys.modules["nysapp.geometry"], old, module)
    scattering = importlib.import_module("nysapp.problems.scattering").Scattering
    vars(sys.modules["nysapp.problems.helmholtz"])["Scattering"] = scattering
