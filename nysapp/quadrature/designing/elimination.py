"""Generalised Gaussian rules, by removing nodes (Bremer, Gimbutas and Rokhlin, SIAM J. Sci. Comput.
32, 2010).

The integrands are sampled on a finely graded rule and made orthonormal. Then one node at a time is
removed, and Gauss–Newton steps repair the rule. The integrands are nearly dependent, so the first
stage and the last steps are in long doubles. The result is exact to double precision, and no more.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from nysapp.arrays import Array
from nysapp.geometry.mesh import long_gauss

Integrands = Callable[[Array], Array]  # at the nodes (M,), as (functions, M)

_FINE_ORDER = 30
_EPSILON = float(np.finfo(np.longdouble).eps)  # on some machines, that of a double
_RANK_TOLERANCE = max(2e-16, 50 * _EPSILON)
_REPAIRED = 3e-14
_MOST_STEPS = 80
_CANDIDATES = 4  # of the least significant nodes, which are tried before a rule counts as final


class Rule(NamedTuple):
    nodes: Array
    weights: Array


class Family:
    """An orthonormal basis for some integrands, held as Legendre series between the `breaks`.

    If they grow as |x|^−α at 0, they are divided by that, and the weights take it on.
    """

    def __init__(self, breaks: Array, integrands: Integrands, alpha: float = 0.0) -> None:
        self.breaks = breaks.astype(float)
        self.integrands = integrands
        self.alpha = alpha
        x, w = long_gauss(_FINE_ORDER)
        halves = np.diff(breaks)[:, None] / 2
        nodes = breaks[:-1, None] + halves * (x + 1)
        masses = halves * w * np.abs(nodes) ** -alpha
        for piece in np.flatnonzero(breaks[:-1] * breaks[1:] < 0):  # which Gauss's rule misjudges
            mass = (np.abs(breaks[piece : piece + 2]) ** (1 - np.longdouble(alpha))).sum()
            masses[piece] *= mass / (1 - np.longdouble(alpha)) / masses[piece].sum()

        bounded = self.bounded(nodes.ravel())
        roots = np.sqrt(masses.ravel())
        basis = _orthonormal(bounded * roots)
        self.exact = bounded @ masses.ravel()
        self.fine = Rule(nodes.ravel().astype(float), masses.ravel().astype(float))
        self.values = (basis / roots).astype(float)
        self.moments = (basis @ roots).astype(float)
        to_series = np.linalg.inv(legendre.legvander(x.astype(float), _FINE_ORDER - 1))
        pieces = self.values.reshape(len(basis), -1, _FINE_ORDER)
        self._series = np.einsum("fpj,kj->pfk", pieces, to_series)
        self._slopes = legendre.legder(self._series, axis=2)

    def bounded(self, nodes: Array) -> Array:
        return self.integrands(nodes) * np.abs(nodes) ** self.alpha

    def sample(self, nodes: Array) -> tuple[Array, Array]:
        """The basis and its derivative at the nodes, each (functions, nodes)."""
        piece = np.searchsorted(self.breaks, nodes) - 1
        left = self.breaks[piece]
        right = self.breaks[piece + 1]
        within = (2 * nodes - left - right) / (right - left)
        polynomials = legendre.legvander(within, _FINE_ORDER - 1)
        values = np.einsum("nfk,nk->fn", self._series[piece], polynomials)
        slopes = np.einsum("nfk,nk->fn", self._slopes[piece], polynomials[:, :-1])
        return values, slopes * 2 / (right - left)

    def holds(self, nodes: Array) -> bool:
        return bool(self.breaks[0] < nodes.min() and nodes.max() < self.breaks[-1])


def _orthonormal(rows: Array) -> Array:
    """Gram–Schmidt with pivoting, stopped at the numerical rank."""
    basis: list[Array] = []
    while True:
        norms = np.sqrt((rows * rows).sum(axis=1))
        rows = rows[norms > _RANK_TOLERANCE]
        if not len(rows):
            return np.array(basis)
        pivot = rows[np.argmax(norms[norms > _RANK_TOLERANCE])]
        if basis:  # once more, since rounding is a fair share of so small a remainder
            pivot = pivot - (np.array(basis) @ pivot) @ np.array(basis)
        basis.append(pivot / np.sqrt(pivot @ pivot))
        rows = rows - np.outer(rows @ basis[-1], basis[-1])


def reduced(family: Family, enough: int | None, pole: float | None = None) -> Rule | None:
    """A rule with positive weights. It has `enough` nodes, or more if those are hard to remove;
    with None every node is tried. With a `pole`, it also gives that value for ∫ dx/x."""
    from scipy.optimize import nnls  # slow to import

    scale = np.sqrt(family.fine.weights)
    weights = nnls(family.values * scale, family.moments, maxiter=100_000)[0] * scale
    rule = _repaired(family, Rule(family.fine.nodes[weights > 0], weights[weights > 0]), None)
    found = []
    while rule is not None:
        found.append(rule)
        if enough and len(rule.nodes) <= enough:
            break
        rule = _without_a_node(family, rule, _CANDIDATES if enough else None)
    for rule in reversed(found):
        if final := _repaired(family, rule, pole):
            return _polished(family, final, pole)
    return None


def _without_a_node(family: Family, rule: Rule, candidates: int | None) -> Rule | None:
    significance = rule.weights * (family.sample(rule.nodes)[0] ** 2).sum(axis=0)
    for k in np.argsort(significance)[:candidates]:
        fewer = Rule(np.delete(rule.nodes, k), np.delete(rule.weights, k))
        if repaired := _repaired(family, fewer, None):
            return repaired
    return None


def _linearised(family: Family, rule: Rule, pole: float | None) -> tuple[Array, Array]:
    """The residual, and its Jacobian in the logarithms of the nodes and then of the weights."""
    nodes, weights = rule
    values, slopes = family.sample(nodes)
    residual = values @ weights - family.moments
    jacobian = np.hstack([slopes * weights * nodes, values * weights])
    if pole is None:
        return residual, jacobian
    terms = weights / nodes
    return np.append(residual, terms.sum() - pole), np.vstack([jacobian, np.r_[-terms, terms]])


def _repaired(family: Family, rule: Rule, pole: float | None) -> Rule | None:
    """Damped Gauss–Newton in the logarithms, so that no weight or offset changes its sign."""
    residual, jacobian = _linearised(family, rule, pole)
    for _ in range(_MOST_STEPS):
        miss = np.linalg.norm(residual)
        if miss < _REPAIRED:
            return rule
        step = np.linalg.lstsq(jacobian, -residual, rcond=1e-13)[0].reshape(2, -1)
        step /= max(1, np.abs(step).max())
        for length in 0.5 ** np.arange(14):
            trial = Rule(*(np.array(rule) * np.exp(length * step)))
            if family.holds(trial.nodes):
                residual, jacobian = _linearised(family, trial, pole)
                if np.linalg.norm(residual) < miss:
                    break
        else:
            return None
        rule = trial
    return None


def _polished(family: Family, rule: Rule, pole: float | None) -> Rule:
    """Newton steps on the integrands themselves. The weights then give back the factor |x|^−α."""

    def values_at(nodes: Array) -> Array:
        values = family.bounded(nodes)
        return values if pole is None else np.vstack([values, 1 / nodes])

    exact = family.exact if pole is None else np.append(family.exact, pole)
    nodes, weights = np.array(rule, dtype=np.longdouble)
    nudge = np.sqrt(_EPSILON)
    for _ in range(3):
        values = values_at(nodes)
        slopes = (values_at(nodes * (1 + np.longdouble(nudge))) - values) / nudge
        jacobian = np.hstack([slopes * weights, values * weights]).astype(float)
        residual = (values @ weights - exact).astype(float)
        step = np.linalg.lstsq(jacobian, -residual, rcond=1e-5)[0].reshape(2, -1)
        nodes = nodes + nodes * step[0]
        weights = weights + weights * step[1]
    weights = weights * np.abs(nodes) ** family.alpha
    rising = np.argsort(nodes)
    return Rule(nodes[rising].astype(float), weights[rising].astype(float))
