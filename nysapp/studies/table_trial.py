"""A rule on trial, apart from any equation: its moments, and its error on one integral."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy.special import zeta

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.mesh import PERIOD, gauss
from nysapp.operators.kernel import Kernel
from nysapp.quadrature import find_scheme
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.matching import FAMILY_OF
from nysapp.quadrature.modified_gauss import ModifiedGauss, PanelRule
from nysapp.quadrature.moments import MODE, ROUNDING, SIZES, residual, riemann
from nysapp.quadrature.one_row import one_row, usual_target
from nysapp.quadrature.zeta import Zeta
from nysapp.singularities import LOG, Power, Singularity
from nysapp.studies.convergence import final_order

POWERS = np.arange(0, 20, 2)
_MOST_NODES = 2600  # for a rule that is no table. Nobody spoils those, so no tail can show


@dataclass(frozen=True, eq=False)
class Trial:
    residuals: Array  # (POWERS, 2): of x^β, and of x^β times the singular function
    sizes: Array
    errors: Array  # relative, in the integral that `integral_text` gives
    order: int  # that the moments give
    measured: float  # the last slope above rounding; NaN if there is none
    largest_weight: float


def can_stand_trial(scheme: Scheme) -> bool:
    return isinstance(scheme, (PanelRule, *FAMILY_OF)) or scheme.as_table() is not None


def trial(rule: Scheme) -> Trial:
    """Of a table, a zeta rule or a panel rule, on its own singularity."""
    rule = find_scheme(rule)
    rule = rule.rule if isinstance(rule, ModifiedGauss) else rule.as_table() or rule
    residuals, weights = _moments(rule)
    most = SIZES[-1] if rule.as_table() else _MOST_NODES
    sizes = np.unique([rule.nearest_n(int(n)) for n in SIZES if rule.min_n <= n <= most])
    errors, rounding = np.array([_error(rule, int(n)) for n in sizes]).T
    measured = final_order(sizes, errors, rounding, last=5)
    assert rule.order is not None
    return Trial(residuals, sizes, errors, rule.order, measured, np.abs(weights).max(initial=0))


def integral_text(singularity: Singularity) -> str:
    if singularity == LOG:
        return f"∫ log(4 sin²(s/2)) cos {MODE}s ds"
    other = "log" if singularity.is_pole else "1"
    wave = f"(cos {MODE}s + sin {MODE}s)" if singularity.is_odd else f"cos {MODE}s"
    return f"∫ ({singularity.symbol.replace('δ', 's')} + {other}) {wave} ds, made periodic"


@dataclass(frozen=True)
class _EveryPart(Kernel):
    """S, and whatever may go with it that the rule has further equations for."""

    singularity: Singularity

    has_split = True

    @property
    def has_logarithm(self) -> bool:
        return LOG in self.singularity.parts

    def __call__(self, target: Array, offset: Array) -> Array:
        parts = sum(each(offset) for each in self.singularity.parts)
        return parts + self.split(target, offset)[1]

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        ones = np.ones(np.broadcast_shapes(np.shape(target), np.shape(offset)))
        return ones, ones * isinstance(self.singularity, Power)


def _error(rule: Scheme, n: int) -> tuple[float, float]:
    """And what rounding alone might leave. The wave is interpolated, as a density would be."""
    singularity = rule.singularity
    mesh = rule.mesh(n)
    target = usual_target(rule)
    columns, entries = one_row(rule, _EveryPart(singularity), mesh, target)
    turn = 1 - 1j if singularity.is_odd else 1
    terms = entries * (turn * np.exp(1j * MODE * mesh.offsets(np.array(target), columns))).real
    exact = sum((turn * each.spectrum(MODE + 1)[-1]).real for each in singularity.parts)
    scale = max(abs(exact), PERIOD / MODE)
    return abs(math.fsum(terms) - exact) / scale, ROUNDING * np.abs(terms).sum() / scale


def _moments(rule: Scheme) -> tuple[Array, Array]:
    """The residuals, and the rule's weights in units of the node spacing."""
    if table := rule.as_table():
        residuals = np.array([table.moments.residuals(int(power)) for power in POWERS])
        residuals[0, 1] = max(residuals[0, 1], table.moments.pole_residual)
        return residuals, np.array(table.weights)
    if isinstance(rule, Zeta):  # it takes ψ on the diagonal, and so is exact for x^β alone
        return np.array([(0, _zeta_residual(rule, int(power))) for power in POWERS]), rule.weights
    if isinstance(rule, PanelRule):
        weights = np.concatenate([each.weights for each in (*rule.own, rule.next)])
        each = [_panel_residuals(rule, target) for target in range(len(rule.own))]
        return np.max(each, axis=0), weights * rule.order / 2
    raise InputError(f"{rule.label} has no moment equations: pass a rule from ny.design_rule.")


def _zeta_residual(rule: Zeta, power: int) -> float:
    """For the term x^q·S of φ·S that is of the degree β, or just under it."""
    exponent = rule.singularity.exponent
    q = power - round(exponent) if rule.singularity.is_pole else power
    moment = riemann(power)[1] if rule.singularity == LOG else zeta(-q - exponent)
    return residual(
        np.append(rule.weights * np.arange(len(rule.weights), dtype=float) ** q, moment)
    )


def _panel_residuals(rule: PanelRule, target: int) -> Array:
    """On the target's own panel, for Legendre's P_β and P_β times the singular function."""
    t = gauss(rule.order)[0][target]
    offsets, weights = np.array(rule.modified(target, 0), dtype=np.longdouble)
    power = rule.singularity.exponent if isinstance(rule.singularity, Power) else None
    plain = legendre.legvander(t + offsets, POWERS[-1]).T[POWERS] * weights
    singular = plain * (np.log(abs(offsets)) if power is None else abs(offsets) ** power)
    exact = zip(2 * (POWERS == 0), _legendre_moments(t, power), strict=True)
    terms = np.dstack([np.stack([plain, singular], axis=1), -np.array(list(exact))])
    return np.apply_along_axis(residual, 2, terms)


def _legendre_moments(t: float, power: float | None) -> list[float]:
    """∫ P_β(s) |s − t|^power ds over [−1, 1], or with log|s − t|, by P_β's Taylor series at t."""
    from mpmath import MPContext  # slow to import

    mp = MPContext()
    mp.dps = 50

    def moment(degree: int, length: object) -> object:
        """Of x^degree, from 0."""
        rise = degree + 1 + mp.mpf(power or 0)
        return length**rise / rise * (mp.log(length) - 1 / rise if power is None else 1)

    sides = 1 - mp.mpf(t), 1 + mp.mpf(t)
    monomials = [
        moment(k, sides[0]) + (-1) ** k * moment(k, sides[1]) for k in range(POWERS[-1] + 1)
    ]
    series = [np.array([mp.mpf(1)]), np.array([mp.mpf(t), mp.mpf(1)])]
    for k in range(1, POWERS[-1]):
        raised = np.r_[0, series[k]] + np.r_[series[k] * mp.mpf(t), 0]
        series.append(((2 * k + 1) * raised - k * np.r_[series[k - 1], 0, 0]) / (k + 1))
    return [float(series[k] @ monomials[: k + 1]) for k in POWERS]
