"""Periodic equations u + ∫ k(t, s) u(s) ds = f(t) of a user's own."""

import warnings
from dataclasses import dataclass

from nysapp.arrays import Array
from nysapp.errors import AccuracyWarning, InputError
from nysapp.operators.callables import (
    CallableKernel,
    Function,
    check_function,
    check_split,
    checked_pair,
    evaluate,
)
from nysapp.operators.diagnosis import misdeclaration
from nysapp.operators.kernel import Kernel
from nysapp.operators.smoothness import cancellation
from nysapp.problems.base import Problem
from nysapp.problems.model import ModelEquation as ModelEquation  # its earlier home
from nysapp.singularities import LOG, Singularity, check_singularity


class _Periodic(Problem):
    kernel: Function
    rhs: Function
    singularity: Singularity
    split: tuple[Function, Function] | None

    equation = r"u(t) + \int_0^{2\pi} k(t, s)\,u(s)\,ds = f(t)"

    def __post_init__(self) -> None:
        check_function("kernel", self.kernel)
        check_function("rhs", self.rhs)
        check_singularity(self.singularity)
        if self.split is not None:
            object.__setattr__(self, "split", checked_pair(self.split))
            check_split(self.operator, "kernel")

    @property
    def statement(self) -> str:  # type: ignore[override]
        if self.singularity == LOG:
            return "A periodic equation with a logarithmic kernel"
        return f"A periodic equation whose kernel has {self.singularity.description}"

    @property
    def operator(self) -> Kernel:
        return CallableKernel(self.kernel, self.split, self.singularity)

    def data(self, t: Array) -> Array:
        return evaluate("rhs", self.rhs, t=t)


@dataclass(frozen=True)
class SingularEquation(_Periodic):
    """u(t) + ∫ kernel(t, s) u(s) ds = rhs(t), with period 2π, real or complex.

    The functions take NumPy arrays of equal shape. The kernel is never called with s = t. It must
    be φ(t, s)·S + ψ(t, s) with φ and ψ smooth, where S is the singularity's periodic function:

        Log()             log(4 sin²((t − s)/2))
        Power(alpha)      |2 sin((t − s)/2)|^−α
        Cauchy()          ½ cot((s − t)/2), whose integral is a principal value
        Hypersingular()   1/(4 sin²((t − s)/2)), whose integral is a finite part

    Kress's rule and the zeta rules need split=(phi, psi), which are called with s = t. They do
    without it for a power with no ψ, and for a pole with no logarithm beside it.
    """

    kernel: Function
    rhs: Function
    singularity: Singularity
    split: tuple[Function, Function] | None = None

    def __post_init__(self) -> None:
        check_function("kernel", self.kernel)
        values_alone = CallableKernel(self.kernel, None, check_singularity(self.singularity))
        if fault := misdeclaration(values_alone):
            raise InputError(fault)
        if caution := cancellation(values_alone, "kernel"):
            warnings.warn(caution, AccuracyWarning, stacklevel=3)
        super().__post_init__()


@dataclass(frozen=True)
class LogEquation(_Periodic):
    """The `SingularEquation` of a logarithm: φ(t, s) log(4 sin²((t − s)/2)) + ψ(t, s).

    To measure an error the functions are probed for detail as narrow as 5e-5 in t or in s, and
    1e-2 in both at once. Anything narrower can go unseen.
    """

    kernel: Function
    rhs: Function
    split: tuple[Function, Function] | None = None

    singularity = LOG

    def __post_init__(self) -> None:
        super().__post_init__()
        try:
            fault = misdeclaration(self.operator)
        except (InputError, TypeError):  # the solve will say what is wrong with the function
            return
        if fault:  # no refusal, since a slow convergence may be what its author wants to see
            remedy = "A SingularEquation takes that declaration."
            warnings.warn(f"{fault} {remedy}", AccuracyWarning, stacklevel=3)
