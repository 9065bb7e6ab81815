"""A table rule on trial, apart from any equation: its moments, and its error on one integral."""

import math
from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import PERIOD, Equispaced
from nysapp.operators.kernel import periodic_log
from nysapp.quadrature.moments import MODE, ROUNDING, SIZES, moment_residuals
from nysapp.quadrature.table_rule import TableRule
from nysapp.studies.convergence import final_order

POWERS = np.arange(0, 20, 2)


@dataclass(frozen=True, eq=False)
class Trial:
    residuals: Array  # (POWERS, 2): of x^β, and of x^β log x
    sizes: Array
    errors: Array  # relative, in ∫ log(4 sin²(s/2)) cos(MODE s) ds = −2π/MODE
    order: int  # that the moments give
    measured: float  # the last slope above rounding; NaN if there is none
    largest_weight: float


def trial(rule: TableRule) -> Trial:
    nodes, weights = np.array(rule.nodes), np.array(rule.weights)
    residuals = np.array([moment_residuals(nodes, weights, rule.skip, int(p)) for p in POWERS])
    sizes = SIZES[rule.min_n <= SIZES]
    terms = [_terms(rule, int(n)) * MODE / PERIOD for n in sizes]
    errors = np.array([abs(math.fsum(each) + 1) for each in terms])
    rounding = ROUNDING * np.array([np.abs(each).sum() for each in terms])
    measured = final_order(sizes, errors, rounding, last=5)
    return Trial(residuals, sizes, errors, rule.order, measured, np.abs(weights).max(initial=0))


def _terms(rule: TableRule, n: int) -> Array:
    """The sum's terms, with the cosine interpolated off the mesh as a density would be."""
    step = PERIOD / n
    s = step * np.r_[-np.arange(1, (n + 1) // 2), np.arange(1, n // 2 + 1)]
    terms = [step * periodic_log(s) * np.cos(MODE * s)]
    for local in rule.local_rules(Equispaced(n, True)):
        density = local.stencil @ np.cos(MODE * step * local.shifts)
        terms.append(local.weights * periodic_log(local.offsets) * density)
    return np.concatenate(terms)
