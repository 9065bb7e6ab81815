"""Known roots as one scheme has them at one N. That is how schemes race for an eigenvalue."""

import math
from dataclasses import replace

import numpy as np

from nysapp.compiled import on_threads
from nysapp.errors import InputError
from nysapp.geometry.mesh import Mesh
from nysapp.problems.homogeneous import Homogeneous
from nysapp.quadrature import find_scheme
from nysapp.quadrature.base import Scheme
from nysapp.studies.modes.meshes import MOST_FINE_ROWS, Method, first_method
from nysapp.studies.modes.newton import clusters, polish
from nysapp.studies.modes.result import Mode, Modes
from nysapp.studies.modes.search import CLOSE
from nysapp.studies.modes.window import Window
from nysapp.text import counted


def check_method(window: Window, scheme: str | Scheme | None, n: int | None) -> None:
    """Refuses a scheme or an N before the search, which takes time."""
    method = _method(first_method(window.equation.at(window.high)), window, scheme, n)
    if method.rows > MOST_FINE_ROWS:
        most = MOST_FINE_ROWS // window.equation.operator.unknowns
        raise InputError(f"N = {n:,} is past the limit for {window.noun}s: use at most {most:,}.")


def by_scheme(modes: Modes, scheme: str | Scheme | None, n: int | None) -> Modes:
    """Each error is the distance from the root that the search found."""
    window = modes.window
    groups = clusters(modes.wavenumbers, CLOSE * window.spacing)

    def follow(group: list[Mode]) -> list[Mode]:
        return followed(group, _method(group[0].method, window, scheme, n), window)

    found = on_threads(follow, [[modes.found[k] for k in group] for group in groups])
    moved = [mode for group in found for mode in group]
    doubts = list(modes.warnings)
    if lost := _lost(modes, groups, moved):
        doubts.append(
            f"At this N the scheme cannot tell {counted(lost, window.noun)} from the next, since "
            "the error is as large as the gap: raise N."
        )
    moved.sort(key=lambda mode: mode.wavenumber.real)
    return Modes(window, tuple(moved), doubts)


def error_by(
    modes: Modes, index: int, equation: Homogeneous, scheme: Scheme, n: int | Mesh
) -> float:
    """Of one root, by this scheme and N on the equation's curve. NaN if there is no such root."""
    if index >= len(modes):
        return math.nan
    groups = clusters(modes.wavenumbers, CLOSE * modes.window.spacing)
    group = next(each.tolist() for each in groups if index in each)
    method = Method.of(equation.at(modes.found[index].wavenumber), scheme, n)
    return followed([modes.found[k] for k in group], method, modes.window)[group.index(index)].error


def followed(cluster: list[Mode], method: Method, window: Window) -> list[Mode]:
    """The method's own roots that Newton's method reaches from these true ones."""
    known = np.array([each.wavenumber for each in cluster], dtype=complex)
    if not known.all():
        return cluster  # the constant mode is exact
    polished = polish(method.matrix, known, min(window.spacing, abs(known[0])))
    errors = (np.abs(polished.roots - known) + polished.step) / np.abs(known)
    found = []
    for mode, root, error, vector in zip(
        cluster, polished.roots.tolist(), errors, polished.vectors.T, strict=True
    ):
        wavenumber = root.real if window.equation.interior else root
        found.append(Mode(wavenumber, max(float(error), mode.error), method, vector))
    return found


def _method(own: Method, window: Window, scheme: str | Scheme | None, n: int | None) -> Method:
    """What is not given is as the search chose it. A given scheme has the curve as it was given."""
    if scheme is None:
        return Method.of(own.equation, own.scheme, own.mesh if n is None else n)
    equation = replace(window.equation, wavenumber=own.equation.wavenumber)
    scheme = find_scheme(scheme)
    if n is None:
        n = max(scheme.nearest_n(own.mesh.n), scheme.min_n_for(equation.operator))
    return Method.of(equation, scheme, n)


def _lost(modes: Modes, groups: list[np.ndarray], moved: list[Mode]) -> int:
    """How many have moved a third of the way to another cluster, or by the window's spacing."""
    known, lost, errors = modes.wavenumbers, 0, iter(each.error for each in moved)
    for group in groups:
        others = np.delete(known, group)
        for value in known[group]:
            gap = np.abs(others - value).min(initial=modes.window.spacing)
            lost += next(errors) * abs(value) > gap / 3
    return int(lost)
