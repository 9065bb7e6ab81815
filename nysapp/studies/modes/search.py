"""All the roots in one cell: found on a contour, told from spurious ones, and refined to rest."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import svd

from nysapp.arrays import Array, as_xy
from nysapp.studies.modes.contour import roots_in_disc
from nysapp.studies.modes.meshes import Method, resolving_method
from nysapp.studies.modes.newton import TIGHT, Polished, clusters, polish
from nysapp.studies.modes.result import Mode
from nysapp.studies.modes.window import Cell, Window
from nysapp.text import counted

_SPLITS = 4  # the most times that a cell is halved when its two counts differ
CLOSE = 2e-3  # of the spacing: roots this near to each other are refined together
_AT_REST, _SLOW = 3e-14, 1e-10  # relative changes from one mesh to the next
_ROUNDING = 2e-15
_SILENT, _AUDIBLE = 2e-5, 2e-4  # a null vector's field, below which it is spurious, or in doubt
_SAMPLES = 37  # of that field, beside each curve


@dataclass(frozen=True, eq=False)
class Found:
    modes: list[Mode]
    doubts: list[str]  # reasons why some may be missing or false


def search(window: Window, cell: Cell) -> Found:
    """Its modes include those just beyond its edges, which a neighbour finds too."""
    middle = complex(cell.wavenumbers(0))
    equation = window.equation.at(middle * cell.largest / abs(middle))
    quiet = cell.largest + 0.5j * min(cell.largest, window.spacing)
    if not (equation.interior or equation.has_spurious_roots):
        quiet = cell.largest  # a soft obstacle's spurious roots lie above the axis
    method, is_resolved = resolving_method(equation, quiet)
    guesses, doubts = _guesses(window, cell, method, _SPLITS)
    if not is_resolved:
        doubts.append(
            f"Near ω = {middle.real:.4g} the curve is not resolved at N = {method.mesh.n}, the "
            f"most that a search may take, so {window.noun}s may be missing."
        )
    modes: list[Mode] = []
    for group in clusters(guesses, CLOSE * window.spacing):
        if cell.holds(guesses[group]).any():
            found = _refined(window, method, guesses[group])
            modes += found.modes
            doubts += found.doubts
    return Found(modes, doubts)


def _guesses(window: Window, cell: Cell, method: Method, splits: int) -> tuple[Array, list[str]]:
    roots = roots_in_disc(lambda z: method.matrix(complex(cell.wavenumbers(z))))
    guesses = cell.wavenumbers(roots.inside)
    if roots.agree:
        return guesses, []
    if not splits:
        count = "cannot count them" if roots.count is None else f"counts {roots.count}"
        doubt = (
            f"Near ω = {complex(cell.wavenumbers(0)).real:.4g} the contour integral finds "
            f"{counted(len(guesses), 'root')} and the argument principle {count}, so some "
            f"{window.noun}s may be missing or false."
        )
        return guesses, [doubt]
    halves = cell.halves()
    (first, doubts), (second, more) = (_guesses(window, h, method, splits - 1) for h in halves)
    first, second = first[halves[0].holds(first)], second[halves[1].holds(second)]
    fresh = unmatched(first, second, CLOSE * window.spacing / 10)
    return np.concatenate([first, second[fresh]]), doubts + more


def unmatched(known: Array, new: Array, tolerance: Array | float) -> Array:
    """Which new values are no second finding of a known one. Each known value stands for one."""
    is_fresh = np.ones(len(new), dtype=bool)
    for value in known:
        distances = np.abs(new - value)
        candidates = np.flatnonzero(is_fresh & (distances <= tolerance))
        if len(candidates):
            is_fresh[candidates[distances[candidates].argmin()]] = False
    return is_fresh


def _refined(window: Window, method: Method, guesses: Array) -> Found:
    """Of a cluster of roots. The last change with the mesh is each one's error."""
    spacing = min(window.spacing, float(np.abs(guesses).min()))
    polished = polish(method.matrix, guesses, spacing)
    if not _true_roots(window, method, polished, spacing).modes:
        return Found([], [])
    changes = np.full(len(guesses), np.inf)
    while finer := method.finer():
        earlier, before = polished.roots, changes
        method, polished = finer, polish(finer.matrix, earlier, spacing)
        changes = np.abs(polished.roots - earlier) + polished.step
        largest = changes.max() / np.abs(earlier).min()
        if changes.max() > before.max() / 2 and largest < _SLOW:
            changes = np.maximum(changes, before)  # rounding has taken over
            break
        if largest < _AT_REST or (largest < _SLOW / 10 and method.rows > 1000):
            break
    return _true_roots(window, method, polished, spacing, changes)


def _true_roots(
    window: Window, method: Method, polished: Polished, spacing: float, changes: Array | float = 0.0
) -> Found:
    """Of each multiple root, as many as its null vectors make independent fields."""
    equation = method.equation
    changes = np.broadcast_to(changes, polished.roots.shape)
    modes, doubts = [], []
    for group in clusters(polished.roots, TIGHT * spacing):
        root = complex(polished.roots[group].mean())
        vectors = polished.vectors[:, group]
        if equation.has_spurious_roots or (equation.interior and abs(root.imag) > TIGHT * spacing):
            strengths, vectors = _by_strength(method, root, vectors)
            vectors = vectors[:, strengths > _SILENT]
            if ((strengths > _SILENT) & (strengths < _AUDIBLE)).any():
                doubts.append(f"The root at ω = {root.real:.6g} has little field: it may be false.")
        own = polished.roots[group]
        errors = changes[group]
        if vectors.shape[1] < len(group):  # and which of them is the true one cannot be told
            errors = errors + 2 * np.abs(own - root).max()
        for value, error, vector in zip(own, errors, vectors.T, strict=False):
            modes.append(_mode(method, complex(value), float(error), vector))
    return Found(modes, doubts)


def _mode(method: Method, root: complex, error: float, vector: Array) -> Mode:
    """What lies off the real axis for a drum, or above it for a resonance, is error."""
    if method.equation.interior:
        error, root = max(error, abs(root.imag)), root.real
    elif root.imag >= 0:
        error = max(error, 2 * root.imag)
        root = complex(root.real, -max(root.imag, np.spacing(root.real)))
    return Mode(root, max(error / abs(root), _ROUNDING), method, vector)


def _by_strength(method: Method, root: complex, vectors: Array) -> tuple[Array, Array]:
    """The null vectors, mixed so that the first has the most field beside the curve, and the size
    of each one's field over that of its density."""
    equation = method.equation.at(root)
    distance = min(0.1 / (equation.index * abs(root)), equation.curve.radius / 50)
    t = 2 * np.pi * (np.arange(_SAMPLES) * 0.618034 + 0.1) % (2 * np.pi)
    steps = np.array([[distance], [-distance]])
    beside = [part.point(t) + steps * np.sign(part.normal(t)) for part in equation.curve.parts]
    points = as_xy(np.ravel(beside))
    fields = np.array([equation.field(method.density(root, each), points) for each in vectors.T])
    fields = fields[:, ~np.isnan(fields[0])].T
    _, sizes, mixtures = svd(fields, full_matrices=False)
    return sizes * np.sqrt(len(vectors) / len(fields)), vectors @ mixtures.conj().T
