"""An integrand that a visitor types, its value, and every rule's way to that value."""

import re
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry import probing
from nysapp.geometry.mesh import PERIOD
from nysapp.outlines import expression
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.one_row import usual_target
from nysapp.singularities import Singularity
from nysapp.studies import anatomy
from nysapp.studies.integral import Integral, total
from nysapp.studies.readings import Reading
from nysapp.studies.truth import best_periodic

EXAMPLE = "exp(cos(2s) + sin(s)) K + 1"
SIZES = (8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024)
_NAMES = expression.Names({"s": itemgetter(0), "k": itemgetter(1)}, {}, EXAMPLE, shown="s, K")
_PROBES = 2**13
_REFERENCE_SIZES = 2 * np.round(48 * 1.4 ** np.arange(15)).astype(int)
_VERIFIED = 1e-9


@lru_cache(maxsize=16)
def _parsed(text: str) -> expression.Expression:
    return expression.parse(re.sub(r"k\s*\(s\)", "k ", expression.tidy(text)), _NAMES)


@dataclass(frozen=True)
class Formula:
    """Of s, and of K, which stands for the singularity's own function."""

    text: str
    singularity: Singularity

    def __call__(self, s: Array) -> Array:
        return self.at(s, self.singularity(s))

    def at(self, s: Array, k: Array | float) -> Array:
        with np.errstate(all="ignore"):
            values = _parsed(self.text).at(np.array(np.broadcast_arrays(s, k), np.longdouble))
            return np.broadcast_to(values, np.shape(s)).astype(float)

    @property
    def split(self) -> tuple["_Part", "_Part"]:
        return _Part(self, True), _Part(self, False)

    @property
    def has_split(self) -> bool:
        """Whether it is φ·K + ψ as it is written, with smooth φ and ψ."""
        s = probing.probes(_PROBES)
        psi, once, thrice = values = np.array([self.at(s, k) for k in (0, 1, 3)])
        if (
            not np.isfinite(values).all()
            or not np.isfinite(self.at(np.zeros(2), np.arange(2))).all()
        ):
            return False
        is_linear = np.abs(thrice - 3 * once + 2 * psi).max() <= 1e-13 * np.abs(values).max()
        return bool(is_linear) and probing.bandwidth(values) < _PROBES // 3


@dataclass(frozen=True)
class _Part:
    """φ or ψ of a formula."""

    formula: Formula
    is_factor: bool

    def __call__(self, s: Array) -> Array:
        psi = self.formula.at(s, 0)
        return self.formula.at(s, 1) - psi if self.is_factor else psi


def typed_integral(text: str, singularity: Singularity) -> Integral:
    formula = Formula(text, singularity)
    split = formula.split if formula.has_split else None
    found = Integral.of(formula, singularity, split, "choose that singularity")
    found.integrand(np.zeros(()), probing.probes(_PROBES))  # which refuses what is not finite
    return found


@dataclass(frozen=True)
class Value:
    value: float
    doubt: float  # absolute
    scale: float  # that errors are relative to: the value, or if that nearly vanishes, f's size
    against: str
    cautions: tuple[str, ...] = ()

    @property
    def verified(self) -> bool:
        return self.doubt < _VERIFIED * self.scale

    @property
    def reading(self) -> Reading:
        natural = self.scale if self.scale > abs(self.value) else 0.0
        return Reading(self.value, 2 * self.doubt, self.verified, natural)

    def error(self, value: complex) -> float:
        return max(abs(value - self.value), self.doubt) / self.scale


def value_of(integral: Integral) -> Value:
    """By the best scheme, at the N where it is most nearly at rest. Rounding grows with N at a
    pole, and a narrow bump shows only at a large N, so every larger N must agree with that one."""
    scheme = best_periodic(integral.integrand)
    terms = [integral.terms(scheme, int(n)) for n in _REFERENCE_SIZES]
    values = np.array([total(each).real for each in terms])
    rounding = np.finfo(float).eps * np.array([np.abs(each).sum() for each in terms])
    doubts = []
    for k in range(len(values) - 2):
        later = np.abs(values[k + 1 :] - values[k])
        doubts.append(max(later[0], rounding[k], (later - 30 * rounding[k + 1 :]).max()))
    best = int(np.argmin(doubts))
    size = PERIOD * np.median(np.abs(integral.integrand(np.zeros(()), probing.probes(256))))
    scale = abs(values[best]) if abs(values[best]) > 1e-3 * size else size
    against = f"{scheme.label} at N = {_REFERENCE_SIZES[best]}"
    value, doubt = float(values[best]), float(doubts[best])
    return Value(value, doubt, float(scale) or 1.0, against, tuple(integral.cautions))


def size_for(scheme: Scheme, n: int) -> int:
    """The nearest that the scheme can take."""
    return scheme.nearest_n(max(n, scheme.min_n))


def errors(integral: Integral, against: Value, scheme: Scheme) -> dict[int, float]:
    """By N."""
    sizes = sorted({scheme.nearest_n(n) for n in SIZES})
    return {n: against.error(integral.value(scheme, n)) for n in sizes if n >= scheme.min_n}


@dataclass(frozen=True, eq=False)
class Sampling:
    """An integrand, and one rule's nodes and weights for it."""

    s: Array  # with NaN at 0, which breaks a line there
    values: Array
    rule: anatomy.Rule
    step: float  # the unit of that rule's offsets and weights
    heights: Array  # f at the rule's kept nodes, and then at its auxiliary ones
    value: float
    singularity: Singularity


def sampling(integral: Integral, scheme: Scheme, n: int) -> Sampling:
    def f(s: Array) -> Array:
        return integral.integrand(np.zeros(()), s)

    rule = anatomy.rule(integral, scheme, n, usual_target(scheme))
    half = np.r_[np.geomspace(1e-7, 0.005, 30, endpoint=False), np.linspace(0.005, np.pi, 600)]
    s = np.r_[-half[::-1], np.nan, half]
    values = np.r_[f(-half[::-1]), np.nan, f(half)]
    nodes = PERIOD / n * np.r_[rule.offsets["kept"], rule.offsets["auxiliary"]]
    value = integral.value(scheme, n).real
    return Sampling(s, values, rule, PERIOD / n, f(nodes), value, integral.integrand.singularity)
