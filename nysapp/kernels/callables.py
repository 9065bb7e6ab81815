"""A kernel given as Python functions, with their output checked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.geometry.mesh import PERIOD
from nysapp.kernels.base import Kernel

Function = Callable[..., Any]


def evaluate(name: str, function: Function, **arguments: Array) -> Array:
    """function(*arguments), broadcast, as finite float or complex values of the same shape."""
    arrays = [np.array(array) for array in np.broadcast_arrays(*arguments.values())]
    shape, call = arrays[0].shape, f"{name}({', '.join(arguments)})"
    try:
        with np.errstate(all="ignore"):
            result = function(*(array.copy() for array in arrays))
            values = np.asarray(result)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{call} failed on arrays with {quoted(str(error))}: write it with NumPy functions "
            "that act on whole arrays, or wrap it in numpy.vectorize."
        ) from error
    if values.dtype.kind not in "iufc":
        raise InputError(f"{call} returned {quoted(result)}: return real or complex numbers.")
    if values.shape not in (shape, ()):
        raise InputError(
            f"{call} returned shape {values.shape} for arguments of shape {shape}: "
            "return one value for each element."
        )
    values = np.broadcast_to(values, shape).astype(complex if values.dtype.kind == "c" else float)
    if (bad := ~np.isfinite(values)).any():
        where = ", ".join(f"{k} = {a[bad][0]:.6g}" for k, a in zip(arguments, arrays, strict=True))
        found = "NaN" if np.isnan(values[bad][0]) else "infinity"
        raise InputError(
            f"{call} returned {found} at {where}: make it finite there "
            "(a logarithm may need abs(), and 0/0 its limit)."
        )
    return values


@dataclass(frozen=True)
class CallableKernel(Kernel):
    """kernel(t, s), never called with s = t, and optionally the pair φ(t, s), ψ(t, s)."""

    kernel: Function
    parts: tuple[Function, Function] | None = None

    @property
    def has_split(self) -> bool:
        return self.parts is not None

    def __call__(self, target: Array, offset: Array) -> Array:
        return evaluate("kernel", self.kernel, t=target, s=(target + offset) % PERIOD)

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        assert self.parts is not None
        source = (target + offset) % PERIOD
        phi, psi = self.parts
        return evaluate("phi", phi, t=target, s=source), evaluate("psi", psi, t=target, s=source)
