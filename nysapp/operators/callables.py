"""A kernel or an integrand given as Python functions, with their output checked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nysapp.arrays import Array, relative_error
from nysapp.errors import InputError, quoted
from nysapp.geometry.mesh import PERIOD, wrapped
from nysapp.geometry.probing import probes
from nysapp.operators.implied import has_implied_split, implied_split
from nysapp.operators.kernel import Kernel
from nysapp.singularities import LOG, Singularity

Function = Callable[..., Any]
_AGREEMENT = 1e-9  # sums can round differently for one point and for many
_NEAR = 0.5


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
            "(a logarithm may need abs(), 0/0 its limit, and 1 − cos x the form 2 sin²(x/2))."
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
    singularity: Singularity = LOG

    @property
    def has_split(self) -> bool:
        return self.parts is not None or has_implied_split(self)

    def __call__(self, target: Array, offset: Array) -> Array:
        if self.singularity == LOG:
            return evaluate("kernel", self.kernel, t=target, s=(target + offset) % PERIOD)
        # So steep a kernel would show the rounding of s. Near the diagonal, then, s stays beside t
        # even past the period's end, and the value is scaled back to the offset that is meant.
        offset = wrapped(offset, PERIOD)
        near = np.abs(offset) < _NEAR
        source = target + np.copysign(np.maximum(np.abs(offset), np.spacing(target)), offset)
        values = evaluate(
            "kernel", self.kernel, t=target, s=np.where(near, source, source % PERIOD)
        )
        meant, taken = (np.where(near, each, _NEAR) for each in (offset, source - target))
        return values * (self.singularity(meant) / self.singularity(taken))

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        if self.parts is None:
            return implied_split(self, target, offset)
        source = (target + offset) % PERIOD
        phi, psi = self.parts
        return evaluate("phi", phi, t=target, s=source), evaluate("psi", psi, t=target, s=source)


@dataclass(frozen=True)
class Integrand(Kernel):
    """f(s − t), for a periodic function f that is singular at 0, and optionally its φ and ψ. They
    are called with offsets from −π to π, so that small ones keep their digits."""

    function: Function
    parts: tuple[Function, Function] | None = None
    singularity: Singularity = LOG

    @property
    def has_split(self) -> bool:
        return self.parts is not None or has_implied_split(self)

    def __call__(self, target: Array, offset: Array) -> Array:
        return _at_offsets("f", self.function, target, offset)

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        if self.parts is None:
            shape = np.broadcast_shapes(np.shape(target), np.shape(offset))
            phi, psi = implied_split(self, np.zeros(()), offset)
            return np.broadcast_to(phi, shape), np.broadcast_to(psi, shape)
        phi = _at_offsets("phi", self.parts[0], target, offset)
        return phi, _at_offsets("psi", self.parts[1], target, offset)


def _at_offsets(name: str, function: Function, target: Array, offset: Array) -> Array:
    values = evaluate(name, function, s=np.asarray(wrapped(offset, PERIOD)))
    return np.broadcast_to(values, np.broadcast_shapes(np.shape(target), values.shape))


def check_function(name: str, function: object) -> None:
    if not callable(function):
        raise InputError(f"The {name} cannot be {quoted(function)}: pass a function.")


def checked_pair(split: Any) -> tuple[Function, Function]:
    is_pair = isinstance(split, tuple | list) and len(split) == 2
    if not (is_pair and all(map(callable, split))):
        raise InputError(f"The split cannot be {quoted(split)}: pass two functions, (phi, psi).")
    return split[0], split[1]


def check_split(kernel: Kernel, name: str) -> None:
    """Kress trusts the split, so a wrong one would solve another equation without a sign."""
    singularity = kernel.singularity
    nearest = 0.1 if singularity.is_pole else 0.01
    target, offset = probes(2**13)[:, None], np.array([-2.9, -0.3, nearest, 1.1])
    phi, psi = kernel.split(target, offset)
    mismatch = relative_error(phi * singularity(offset) + psi, kernel(target, offset))
    if mismatch > 1e-9:
        formula = singularity.formula
        if isinstance(kernel, Integrand):
            formula = formula.replace("(t − s)", "s").replace("(s − t)", "s")
        raise InputError(
            f"The split differs from the {name} by {mismatch:.1e}: correct it so that "
            f"{name} = phi · {formula} + psi."
        )
