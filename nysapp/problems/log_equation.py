"""Periodic equations u + ∫ k(t, s) u(s) ds = f(t): a user's own, and the paper's example."""

from dataclasses import dataclass

import numpy as np
from scipy.special import iv

from nysapp.arrays import Array, relative_error
from nysapp.errors import InputError, quoted
from nysapp.geometry.probing import probes
from nysapp.operators.callables import CallableKernel, Function, evaluate
from nysapp.operators.kernel import Kernel, periodic_log
from nysapp.problems.base import Problem


@dataclass(frozen=True)
class LogEquation(Problem):
    """u(t) + ∫ kernel(t, s) u(s) ds = rhs(t), with period 2π, real or complex.

    The functions take NumPy arrays of equal shape. The kernel must have the form
    φ(t, s) log(4 sin²((t − s)/2)) + ψ(t, s) with φ and ψ smooth, and is never called with s = t.
    Kress also needs split=(phi, psi), which are.

    To measure an error they are probed for detail as narrow as 5e-5 in t or in s, and 1e-2 in
    both at once. Anything narrower can go unseen.
    """

    kernel: Function
    rhs: Function
    split: tuple[Function, Function] | None = None

    statement = "A periodic equation with a logarithmic kernel"
    equation = r"u(t) + \int_0^{2\pi} k(t, s)\,u(s)\,ds = f(t)"

    def __post_init__(self) -> None:
        for name, function in (("kernel", self.kernel), ("rhs", self.rhs)):
            if not callable(function):
                raise InputError(f"The {name} cannot be {quoted(function)}: pass a function.")
        if self.split is not None:
            pair = isinstance(self.split, tuple | list) and len(self.split) == 2
            if not (pair and all(map(callable, self.split))):
                raise InputError(
                    f"The split cannot be {quoted(self.split)}: pass two functions, (phi, psi)."
                )
            object.__setattr__(self, "split", tuple(self.split))
            self._check_split()

    def _check_split(self) -> None:
        """Kress trusts the split, so a wrong one would solve another equation without a sign."""
        target, offset = probes(2**13)[:, None], np.array([-2.9, -0.3, 0.01, 1.1])
        phi, psi = self.operator.split(target, offset)
        mismatch = relative_error(phi * periodic_log(offset) + psi, self.operator(target, offset))
        if mismatch > 1e-9:
            raise InputError(
                f"The split differs from the kernel by {mismatch:.1e}: correct it so that "
                "kernel = phi · log(4 sin²((t − s)/2)) + psi."
            )

    @property
    def operator(self) -> Kernel:
        return CallableKernel(self.kernel, self.split)

    def data(self, t: Array) -> Array:
        return evaluate("rhs", self.rhs, t=t)


@dataclass(frozen=True)
class _ModelKernel(Kernel):
    """k = ½ log|sin((t − s)/2)|, so φ = ¼ and ψ = −½ log 2."""

    has_split = True

    def __call__(self, target: Array, offset: Array) -> Array:
        phi, psi = self.split(target, offset)
        return phi * periodic_log(offset) + psi

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        shape = np.broadcast_shapes(np.shape(target), np.shape(offset))
        return np.broadcast_to(0.25, shape), np.broadcast_to(-np.log(2) / 2, shape)


@dataclass(frozen=True)
class ModelEquation(Problem):
    """The paper's 1D example: k = ½ log|sin((t − s)/2)| and f = sin 3t exp(cos 5t)."""

    title = "1D model equation"
    statement = LogEquation.statement
    equation = (
        r"u(t) + \tfrac{1}{2}\int_0^{2\pi} \log \left| \sin\tfrac{t-s}{2} \right| u(s)\,ds"
        r" = e^{\cos 5t}\sin 3t"
    )
    truth = "the exact Fourier series"
    resolving_n = 160

    @property
    def operator(self) -> Kernel:
        return _ModelKernel()

    def data(self, t: Array) -> Array:
        return np.sin(3 * t) * np.exp(np.cos(5 * t))

    def exact(self, probes: Array) -> Array:
        """f = Σ I_k(1) sin((5k + 3)t) over all integers k, and each term is an eigenfunction."""
        k = np.arange(-18, 19)
        m = 5 * k + 3
        return (np.sin(np.multiply.outer(probes, m)) * iv(k, 1) / _eigenvalue(m)).sum(axis=-1)

    def exact_eigenvalues(self, count: int, mode: int = 0) -> Array:
        return np.concatenate([[1 - np.pi * np.log(2)], _eigenvalue(np.arange(2, count + 1) // 2)])


def _eigenvalue(m: Array) -> Array:
    """Of I + A, for exp(imt) with m ≠ 0."""
    return 1 - np.pi / (2 * np.abs(m))
