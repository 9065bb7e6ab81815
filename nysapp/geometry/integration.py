"""Gauss rules round a boundary, for integrals of known functions."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD, gauss

_ORDER = 16
_MOST_NODES = 2**17
_SETTLED = 1e-14


class Rule(NamedTuple):
    points: Array  # complex
    normals: Array  # of unit length, out of the curve
    lengths: Array


def rule_on(curve: Curve, panels: int) -> Rule:
    """About so many equal panels on one curve, which end on its joints."""
    curve = getattr(curve, "ungraded", curve)
    ends = np.union1d(np.linspace(0, PERIOD, panels + 1), curve.joints)
    x, w = gauss(_ORDER)
    halves = np.diff(ends)[:, None] / 2
    t = (ends[:-1, None] + halves * (x + 1)).ravel()
    normals = curve.normal(t)
    return Rule(curve.point(t), np.sign(normals), np.abs(normals) * (halves * w).ravel())


class Integral(NamedTuple):
    value: Array
    error: float
    size: float  # the integral of the integrand's size


def integral(curve: Curve, function: Callable[[Array, Array], Array]) -> Integral:
    """Of function(points, normals) → (..., M), by doubling the panels until it comes to rest."""
    panels = 16 + curve.bandwidth // 4
    earlier = None
    while True:
        rule = rule_on(curve, panels)
        values = function(rule.points, rule.normals)
        total = (values * rule.lengths).sum(axis=-1)
        size = float((np.abs(values) * rule.lengths).sum())
        if earlier is not None:
            change = float(np.abs(total - earlier).max())
            if change <= _SETTLED * size or len(rule.points) > _MOST_NODES:
                return Integral(total, change, size)
        earlier = total
        panels = 2 * panels + 1  # no kink stays on a panel's end by luck
