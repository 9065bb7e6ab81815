"""A kernel given as Python functions, with their output checked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.geometry.mesh import PERIOD
from nysapp.operators.kernel import Kernel

Function = Callable[..., Any]
_AGREEMENT = 1e-9  # sums can round differently for one point and for many


def evaluate(name: str, function: Function, **arguments: Array) -> Array:
    """function(*arguments), broadcast, as finite float or complex values of the same shape."""
    arrays = [np.array(array) for array in np.broadcast_arrays(*arguments.values())]
    call = f"{name}({', '.join(arguments)})"
    values, single = _called(call, function, arrays)
    if (bad := ~np.isfinite(values)).any():
        where = ", ".join(f"{k} = {a[bad][0]:.6g}" for k, a in zip(arguments, arrays, strict=True))
        found = "NaN" if np.isnan(values[bad][0]) else "infinity"
        raise InputError(
            f"{call} returned {found} at {where}: make it finite there "
            "(a logarithm may need abs(), and 0/0 its limit)."
        )
    if values.size > 1 and not _elementwise(call, function, arrays, values, single):
        raise InputError(
            f"{call} is not elementwise: its value at one point depends on the other points that "
            "it is given. Use np.maximum for np.max, say, or wrap it in numpy.vectorize."
        )
    return values


def _elementwise(
    call: str, function: Function, arrays: list[Array], values: Array, single: bool
) -> bool:
    """Whether a few points give the same values when they are passed alone. A `single` number
    for them all must also be a true constant, which no NaN among its arguments can reach."""
    ones = (1,) * values.ndim
    if single:
        unknown = [np.full(ones, np.nan) for _ in arrays]
        if _called(call, function, unknown)[0].item() != values.flat[0]:
            return False
    sizes = np.abs(values)
    for k in {int(sizes.argmax()), int(0.38 * values.size), int(0.85 * values.size)}:
        alone = _called(call, function, [np.full(ones, array.flat[k]) for array in arrays])[0]
        if not abs(alone.item() - values.flat[k]) <= _AGREEMENT * sizes.max():
            return False
    return True


def _called(call: str, function: Function, arrays: list[Array]) -> tuple[Array, bool]:
    """The values in the arguments' shape, and whether one number came back for them all."""
    shape = arrays[0].shape
    try:
        with np.errstate(all="ignore"):
            result = function(*(array.copy() for array in arrays))
            values = np.asarray(result)
    except (TypeError, ValueError, IndexError) as error:
        raise InputError(
            f"{call} failed on arrays with {quoted(str(error))}: write it with NumPy functions "
            "that act on each element, or wrap it in numpy.vectorize."
        ) from error
    if values.dtype.kind not in "iufc":
        raise InputError(f"{call} returned {quoted(result)}: return real or complex numbers.")
    if values.shape not in (shape, ()):
        raise InputError(
            f"{call} returned shape {values.shape} for arguments of shape {shape}: "
            "return one value for each element."
        )
    kind = complex if values.dtype.kind == "c" else float
    return np.broadcast_to(values, shape).astype(kind), values.ndim == 0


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
