"""One singular integral by any scheme: a single row of a Nyström matrix, with the density 1."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import AccuracyWarning, InputError
from nysapp.geometry.mesh import PERIOD
from nysapp.operators.callables import (
    Function,
    Integrand,
    check_function,
    check_split,
    checked_pair,
    evaluate,
)
from nysapp.operators.diagnosis import misdeclaration
from nysapp.operators.kernel import Kernel
from nysapp.operators.smoothness import cancellation, roughness
from nysapp.problems.base import Problem
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.one_row import one_row, usual_target
from nysapp.singularities import LOG, Singularity, check_singularity
from nysapp.solvers.system import discretise

_SEAM = np.array([0.4, 0.02])  # distances from ±π, across which a function must repeat itself
_REPEATS = 1e-11


@dataclass(frozen=True)
class Integral(Problem):
    """An integrand in the form that schemes and their anatomy take. It is never solved."""

    integrand: Integrand

    @classmethod
    def of(
        cls, f: Function, singularity: Singularity, split: Any = None, remedy: str | None = None
    ) -> "Integral":
        """With every check. The `remedy` is for a singularity that is not the declared one."""
        check_function("integrand", f)
        parts = None if split is None else checked_pair(split)
        integrand = Integrand(f, parts, check_singularity(singularity))
        _check_periodic("The integrand", f)
        if fault := misdeclaration(integrand, "integrand", remedy):
            raise InputError(fault)
        if parts:
            _check_periodic("The split's φ", parts[0])
            check_split(integrand, "integrand")
        return cls(integrand)

    @property
    def operator(self) -> Kernel:
        return self.integrand

    def data(self, t: Array) -> Array:
        return np.ones(np.shape(t))

    @property
    def cautions(self) -> list[str]:
        found = cancellation(self.integrand, "integrand"), roughness(self.integrand)
        return [each for each in found if each]

    def terms(self, scheme: str | Scheme, n: int) -> Array:
        """What the scheme adds up."""
        system = discretise(self, scheme, n)
        return one_row(system.scheme, self.integrand, system.mesh, usual_target(system.scheme))[1]

    def value(self, scheme: str | Scheme, n: int) -> complex:
        return total(self.terms(scheme, n))


def total(terms: Array) -> complex:
    """With no rounding but the terms' own."""
    if np.iscomplexobj(terms):
        return complex(math.fsum(terms.real), math.fsum(terms.imag))
    return math.fsum(terms)


def _check_periodic(name: str, f: Function) -> None:
    s = np.concatenate([np.pi + _SEAM, np.pi - _SEAM])
    values, earlier = evaluate("f", f, s=np.array([s, s - PERIOD]))
    size = np.abs(evaluate("f", f, s=np.linspace(0.3, 6, 20))).max()
    if np.abs(values - earlier).max() > _REPEATS * size:
        raise InputError(
            f"{name} does not have the period 2π: write it with periodic functions, such as "
            "|2 sin(s/2)| in place of |s|."
        )


def integrate(
    f: Function,
    scheme: str | Scheme,
    n: int,
    singularity: Singularity = LOG,
    *,
    split: tuple[Function, Function] | None = None,
) -> Any:
    """∫ f(s) ds over a period of 2π with N nodes, for f singular at s = 0. At a pole it is the
    principal value, or the finite part.

    f takes a NumPy array, and is never called with 0. It must be φ(s)·S(s) + ψ(s), as the kernel
    of a `SingularEquation` is, and a scheme that needs the split takes split=(phi, psi).
    It warns if f loses digits near 0, or is not smooth elsewhere.
    """
    integral = Integral.of(f, singularity, split)
    for caution in integral.cautions:
        warnings.warn(caution, AccuracyWarning, stacklevel=2)
    return integral.value(scheme, n)
