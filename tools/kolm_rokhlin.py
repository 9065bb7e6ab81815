"""Generate the modified Gaussian rules in nysapp/quadrature/tables (about five minutes).

    python tools/kolm_rokhlin.py

Each rule integrates P_j(s) and P_j(s) log|t - s| over [-1, 1] for j < 20, with positive weights.
The method is that of Bremer, Gimbutas and Rokhlin (2010): sample the functions on a finely graded
rule, orthonormalise them, then remove one node at a time and repair the rule by Gauss-Newton.
The functions are nearly dependent, so the orthonormalisation and the last steps use mpmath.

A node is stored as its offset from the singular point, which keeps its relative precision.
"""

from itertools import pairwise
from pathlib import Path

import mpmath as mp
import numpy as np
from numpy.polynomial import legendre
from scipy.optimize import nnls

mp.mp.dps = 40
TABLES = Path(__file__).parents[1] / "nysapp" / "quadrature" / "tables"
DEGREES = 20
FINE_ORDER = 30
RANK_TOLERANCE = mp.mpf("2e-16")
NEAREST_TARGET = 0.013  # the first node of a neighbour half as long


def gauss(order):
    nodes, weights = mp.gauss_quadrature(order, "legendre")
    return np.array(list(nodes)), np.array(list(weights))


def polynomials(s):
    rows = [s * 0 + 1, s]
    for j in range(1, DEGREES - 1):
        rows.append(((2 * j + 1) * s * rows[j] - j * rows[j - 1]) / (j + 1))
    return np.array(rows)


def orthonormalise(rows):
    """Gram-Schmidt with pivoting, stopped at the numerical rank."""
    basis = []
    while len(rows):
        norms = np.linalg.norm(rows.astype(float), axis=1)
        rows, norms = rows[norms > RANK_TOLERANCE], norms[norms > RANK_TOLERANCE]
        if len(rows):
            pivot = rows[np.argmax(norms)]
            pivot = pivot / mp.sqrt(pivot @ pivot)
            basis.append(pivot)
            rows = rows - np.outer(rows @ pivot, pivot)
    return np.array(basis)


class Family:
    """An orthonormal basis for the integrands, held as piecewise Legendre series."""

    def __init__(self, breaks, integrands):
        x, w = gauss(FINE_ORDER)
        nodes = np.concatenate([(a + b + x * (b - a)) / 2 for a, b in pairwise(breaks)])
        weights = np.concatenate([w * (b - a) / 2 for a, b in pairwise(breaks)])
        roots = np.array([mp.sqrt(weight) for weight in weights])
        basis = orthonormalise(integrands(nodes) * roots)
        self.integrands = integrands
        self.exact = integrands(nodes) @ weights
        self.moments = (basis @ roots).astype(float)
        self.breaks = np.array(breaks, dtype=float)
        self.nodes, self.weights = nodes.astype(float), weights.astype(float)
        self.values = (basis / roots).astype(float)
        to_series = np.linalg.inv(legendre.legvander(x.astype(float), FINE_ORDER - 1))
        self.series = self.values.reshape(len(basis), -1, FINE_ORDER) @ to_series.T
        self.slopes = legendre.legder(self.series, axis=2)

    def sample(self, nodes):
        """The basis and its derivative at the nodes, each (functions, nodes)."""
        piece = np.searchsorted(self.breaks, nodes) - 1
        a, b = self.breaks[piece], self.breaks[piece + 1]
        powers = legendre.legvander((2 * nodes - a - b) / (b - a), FINE_ORDER - 1)
        values = np.einsum("fnk,nk->fn", self.series[:, piece], powers)
        slopes = np.einsum("fnk,nk->fn", self.slopes[:, piece], powers[:, :-1])
        return values, slopes * 2 / (b - a)

    def residual(self, nodes, weights):
        if nodes.min() <= self.breaks[0] or nodes.max() >= self.breaks[-1]:
            return np.full(len(self.moments), np.inf)
        return self.sample(nodes)[0] @ weights - self.moments


def repair(family, nodes, weights):
    """Damped Gauss-Newton in the logarithms, so no weight or offset changes sign."""
    residual = family.residual(nodes, weights)
    for _ in range(150):
        if np.linalg.norm(residual) < 3e-14:
            return nodes, weights
        values, slopes = family.sample(nodes)
        jacobian = np.hstack([slopes * weights * nodes, values * weights])
        step = np.linalg.lstsq(jacobian, -residual, rcond=1e-13)[0]
        step /= max(1, np.abs(step).max())
        for length in 0.5 ** np.arange(14):
            trial = np.array([nodes, weights]) * np.exp(length * step.reshape(2, -1))
            if np.linalg.norm(new := family.residual(*trial)) < np.linalg.norm(residual):
                (nodes, weights), residual = trial, new
                break
        else:
            break
    return None


def polish(family, nodes, weights):
    """Newton steps on the original integrands, with the residual in extended precision."""
    for _ in range(3):
        values = family.integrands(np.array([mp.mpf(node) for node in nodes]))
        residual = (values @ weights - family.exact).astype(float)
        moved = family.integrands(np.array([mp.mpf(node) * (1 + mp.mpf(1e-15)) for node in nodes]))
        jacobian = np.hstack([(moved - values) * 1e15 * weights, values * weights]).astype(float)
        step = np.linalg.lstsq(jacobian, -residual, rcond=1e-5)[0].reshape(2, -1)
        nodes, weights = nodes + nodes * step[0], weights + weights * step[1]
    print(f"{len(nodes)} nodes, largest moment error {np.abs(residual).max():.1e}", flush=True)
    return sorted(zip(nodes, weights, strict=True))


def reduce(family):
    scale = np.sqrt(family.weights)
    weights = nnls(family.values * scale, family.moments, maxiter=100_000)[0] * scale
    rule = repair(family, family.nodes[weights > 0], weights[weights > 0])
    while True:
        nodes, weights = rule
        significance = weights * (family.sample(nodes)[0] ** 2).sum(axis=0)
        trials = (
            repair(family, np.delete(nodes, k), np.delete(weights, k))
            for k in np.argsort(significance)
        )
        if (rule := next(filter(None, trials), None)) is None:
            return polish(family, nodes, weights)


def with_logs(s, distances):
    smooth = polynomials(s)
    logs = [np.array([mp.log(abs(d)) for d in distance]) for distance in distances]
    return np.vstack([smooth, *(smooth * log for log in logs)])


def own_panel(target):
    grading = [mp.mpf(2) ** -k for k in (*range(12), *range(12, 64, 2))]
    breaks = sorted(end * g for end in (-1 - target, 1 - target) for g in grading)
    return reduce(Family(breaks, lambda offset: with_logs(offset + target, [offset])))


def next_panel():
    """One rule for every target beyond the panel's left end; offsets are from that end."""
    gaps = [mp.mpf(gap) for gap in np.geomspace(NEAREST_TARGET, 4, 36)]
    breaks = [mp.mpf(0), *(mp.mpf(2) ** k for k in range(-7, 1)), mp.mpf(1.5), mp.mpf(2)]
    return reduce(Family(breaks, lambda offset: with_logs(offset - 1, [offset + g for g in gaps])))


def write(name, header, rows):
    lines = [header, *(",".join(f"{value:.17g}" for value in row) for row in rows)]
    (TABLES / name).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    targets = sorted(gauss(10)[0])[:5]  # the other five are mirror images
    own = [(k, *row) for k, target in enumerate(targets) for row in own_panel(target)]
    write("kolm-rokhlin-own.csv", "target,offset,weight", own)
    write("kolm-rokhlin-next.csv", "offset,weight", next_panel())
