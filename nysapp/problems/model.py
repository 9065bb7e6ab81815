"""A periodic equation for each singularity, whose solution is a known Fourier series."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
from scipy.special import iv

from nysapp.arrays import Array
from nysapp.operators.kernel import Kernel
from nysapp.parameters import parameter
from nysapp.problems.base import Problem
from nysapp.singularities import (
    LOG,
    SINGULARITIES,
    Cauchy,
    Hypersingular,
    Log,
    Power,
    Singularity,
    check_singularity,
)

# φ and ψ, and the integral in LaTeX. With these, no eigenvalue is nearer to 0 than 0.2.
_KERNELS: dict[type, tuple[float, float, str]] = {
    Log: (0.25, -np.log(2) / 2, r"+ \tfrac{1}{2}∫ \log \left| \sin\tfrac{t-s}{2} \right| u(s)"),
    Power: (0.25, 0.0, r"+ \tfrac{1}{4}∫ \left| 2\sin\tfrac{t-s}{2} \right|^{-\alpha} u(s)"),
    Cauchy: (0.5, 0.0, r"+ \tfrac{1}{4}\,\text{p.v.}∫ \cot\tfrac{s-t}{2}\, u(s)"),
    Hypersingular: (-0.25, 0.0, r"- \tfrac{1}{16}\,\text{f.p.}∫ \csc^2\tfrac{t-s}{2}\, u(s)"),
}
_TERMS = 18  # of the data's series on each side, after which they are below rounding


@dataclass(frozen=True)
class ConstantSplit(Kernel):
    """φ·S + ψ for two numbers φ and ψ."""

    phi: float
    psi: float
    singularity: Singularity = LOG

    has_split = True

    def __call__(self, target: Array, offset: Array) -> Array:
        phi, psi = self.split(target, offset)
        return phi * self.singularity(offset) + psi

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        shape = np.broadcast_shapes(np.shape(target), np.shape(offset))
        return np.broadcast_to(self.phi, shape), np.broadcast_to(self.psi, shape)

    def eigenvalues(self, m: Array) -> Array:
        """For exp(imt)."""
        values = self.singularity.spectrum(np.abs(m).max() + 1)[np.abs(m)]
        return self.phi * np.where(m < 0, values.conj(), values) + 2 * np.pi * self.psi * (m == 0)


@dataclass(frozen=True)
class ModelEquation(Problem):
    """u + ∫ k u ds = sin 3t exp(cos 5t), where k is a multiple of the singularity's function.

    With the logarithm it is the paper's 1D example, k = ½ log|sin((t − s)/2)|.
    """

    _: KW_ONLY
    singularity: Singularity = parameter(
        LOG,
        choices=SINGULARITIES,
        help="Of the kernel at δ = s − t = 0: log|δ|, |δ|^−α, 1/δ or 1/δ².",
    )

    title = "1D model equation"
    truth = "the exact Fourier series"
    resolving_n = 160

    def __post_init__(self) -> None:
        check_singularity(self.singularity)

    def __repr__(self) -> str:
        given = "" if self.singularity == LOG else f"singularity={self.singularity!r}"
        return f"{type(self).__name__}({given})"

    @property
    def statement(self) -> str:  # type: ignore[override]
        if self.singularity == LOG:
            return "A periodic equation with a logarithmic kernel"
        return f"A periodic equation with {self.singularity.description}"

    @property
    def equation(self) -> str:  # type: ignore[override]
        integral = _KERNELS[type(self.singularity)][2].replace("∫", r"\int_0^{2\pi}")
        return rf"u(t) {integral}\,ds = e^{{\cos 5t}}\sin 3t"

    @property
    def operator(self) -> Kernel:
        return self._kernel

    @property
    def _kernel(self) -> ConstantSplit:
        phi, psi, _ = _KERNELS[type(self.singularity)]
        return ConstantSplit(phi, psi, self.singularity)

    def data(self, t: Array) -> Array:
        return np.sin(3 * t) * np.exp(np.cos(5 * t))

    def exact(self, probes: Array) -> Array:
        """f = Σ I_k(1) Im exp(i(5k + 3)t) over all integers k, and those are eigenfunctions."""
        k = np.arange(-_TERMS, _TERMS + 1)
        m = 5 * k + 3
        coefficients = iv(k, 1) / (1 + self._kernel.eigenvalues(m))
        return (np.exp(1j * np.multiply.outer(probes, m)) * coefficients).imag.sum(axis=-1)

    def exact_eigenvalues(self, count: int, mode: int = 0) -> Array:
        """Those of the lowest frequencies: 0, 1, −1, 2 and so on."""
        ranks = np.arange(1, count + 1)
        return 1 + self._kernel.eigenvalues(ranks // 2 * np.where(ranks % 2, -1, 1))
