"""How a kernel may fail to be smooth where the source meets the target, at the offset δ = s − t.

Each singularity has a periodic function S(δ), and stands for all kernels k = φ·S + ψ with smooth
φ and ψ. A pole may have a logarithm beside it, as Helmholtz's D′ has: k = φ·S + λ·log + ψ.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, check_number, quoted
from nysapp.parameters import parameter


class Singularity(ABC):
    is_pole: ClassVar[bool] = False  # whether its integral exists only in a special sense
    is_odd: ClassVar[bool] = False
    formula: ClassVar[str]  # of S, as a function of t and s

    @property
    @abstractmethod
    def exponent(self) -> float:
        """S grows or falls as |δ| to this power, which is 0 for the logarithm."""

    @property
    @abstractmethod
    def symbol(self) -> str:
        """S near δ = 0, in a few characters."""

    @property
    @abstractmethod
    def description(self) -> str:
        """For a sentence."""

    @abstractmethod
    def __call__(self, offset: Array) -> Array:
        """S(δ), for δ ≠ 0."""

    @abstractmethod
    def spectrum(self, count: int) -> Array:
        """∫ S(δ) exp(imδ) dδ over a period, for m = 0 … count − 1."""

    @property
    def parts(self) -> tuple["Singularity", ...]:
        """All that such a kernel may hold."""
        return (self, Log()) if self.is_pole else (self,)


@dataclass(frozen=True)
class Log(Singularity):
    """log|δ|, with S = log(4 sin²(δ/2))."""

    exponent = 0.0
    symbol = "log"
    description = "a logarithm"
    formula = "log(4 sin²((t − s)/2))"

    def __call__(self, offset: Array) -> Array:
        return 2 * np.log(np.abs(2 * np.sin(offset / 2)))

    def spectrum(self, count: int) -> Array:
        return np.concatenate([[0], -2 * np.pi / np.arange(1, count)])


@dataclass(frozen=True)
class Power(Singularity):
    """|δ|^−α for −1 < α < 1, with S = |2 sin(δ/2)|^−α. With α < 0 it is finite, but has a cusp."""

    alpha: float = parameter(
        start=0.5,
        label="Exponent",
        symbol="α",
        on_page=(-0.95, 0.95),
        stops=(-0.9, -0.75, -0.5, -0.25, -0.1, 0.1, 0.25, 0.5, 0.75, 0.9),
        help="α in |δ|^−α, between −1 and 1.",
    )

    formula = "|2 sin((t − s)/2)|^−α"

    def __post_init__(self) -> None:
        alpha = check_number("The exponent α", self.alpha)
        if not -1 < alpha < 1:
            raise InputError(
                f"The exponent α cannot be {quoted(self.alpha)}: use a number between −1 and 1. "
                "The poles 1/δ and 1/δ² are Cauchy and Hypersingular."
            )
        object.__setattr__(self, "alpha", alpha)

    @property
    def exponent(self) -> float:
        return 0.0 - self.alpha

    @property
    def symbol(self) -> str:
        return f"|δ|^{self.exponent:.15g}".replace("-", "−")

    @property
    def description(self) -> str:
        return f"the power {self.symbol}"

    def __call__(self, offset: Array) -> Array:
        return np.abs(2 * np.sin(offset / 2)) ** self.exponent

    def spectrum(self, count: int) -> Array:
        """2π (−1)^m Γ(1 − α) / (Γ(1 − α/2 + m) Γ(1 − α/2 − m)), each from the one before."""
        first = 2 * np.pi * math.gamma(1 - self.alpha) / math.gamma(1 - self.alpha / 2) ** 2
        m = np.arange(count - 1, dtype=np.longdouble)
        ratios = (m + self.alpha / 2) / (m + 1 - self.alpha / 2)
        return first * np.concatenate([[1], np.cumprod(ratios)]).astype(float)


@dataclass(frozen=True)
class Cauchy(Singularity):
    """1/δ as a principal value, with S = ½ cot(δ/2)."""

    is_pole = True
    is_odd = True
    exponent = -1.0
    symbol = "1/δ"
    description = "the Cauchy pole 1/δ"
    formula = "½ cot((s − t)/2)"

    def __call__(self, offset: Array) -> Array:
        return 0.5 / np.tan(offset / 2)

    def spectrum(self, count: int) -> Array:
        return 1j * np.pi * np.sign(np.arange(count))


@dataclass(frozen=True)
class Hypersingular(Singularity):
    """1/δ² as Hadamard's finite part, with S = 1/(4 sin²(δ/2))."""

    is_pole = True
    exponent = -2.0
    symbol = "1/δ²"
    description = "the hypersingular pole 1/δ²"
    formula = "1/(4 sin²((t − s)/2))"

    def __call__(self, offset: Array) -> Array:
        return 0.25 / np.sin(offset / 2) ** 2

    def spectrum(self, count: int) -> Array:
        return -np.pi * np.arange(count)


LOG = Log()
SINGULARITIES: dict[str, type[Singularity]] = {
    each.__name__.lower(): each for each in (Log, Power, Cauchy, Hypersingular)
}


def check_singularity(value: object) -> Singularity:
    if type(value) not in SINGULARITIES.values():
        shown = f"the class {value.__name__}" if isinstance(value, type) else quoted(value)
        raise InputError(
            f"The singularity cannot be {shown}: pass ny.Log(), ny.Power(0.5), ny.Cauchy() or "
            "ny.Hypersingular()."
        )
    return value  # type: ignore[return-value]
