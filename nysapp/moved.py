"""Modules that an earlier release had elsewhere. Its imports and pickles name them there."""

import importlib
import sys

_MOVED = {
    "curves": "nysapp.curves",
    "demand": "nysapp.geometry.resolution",
    "fitting": "nysapp.curves",
    **{name: f"nysapp.outlines.{name}" for name in ("drawing", "formula", "reading")},
}


def keep_old_paths() -> None:
    for old, new in _MOVED.items():
        module = sys.modules[f"nysapp.geometry.{old}"] = importlib.import_module(new)
        setattr(sys.modules["nysapp.geometry"], old, module)
    scattering = importlib.import_module("nysapp.problems.scattering").Scattering
    vars(sys.modules["nysapp.problems.helmholtz"])["Scattering"] = scattering
