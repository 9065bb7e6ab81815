"""From the roots in each cell to one list of them."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from nysapp.blas import one_blas_thread
from nysapp.compiled import on_threads
from nysapp.errors import AccuracyWarning
from nysapp.geometry.curve import Curve
from nysapp.problems.homogeneous import Homogeneous
from nysapp.problems.materials import Hard, Material, Soft
from nysapp.quadrature.base import Scheme
from nysapp.studies.modes.by_scheme import by_scheme, check_method
from nysapp.studies.modes.meshes import first_method
from nysapp.studies.modes.result import Mode, Modes
from nysapp.studies.modes.search import Found, search, unmatched
from nysapp.studies.modes.window import Window
from nysapp.text import counted, scientific

Progress = Callable[[int, int], None]
_TRUSTED = 1e-6  # a larger error is worth a warning, where nobody chose the mesh
_SAME = 1e-10  # relative: two cells' findings this near to each other are of one root


def drum_modes(
    curves: Curve | Sequence[Curve],
    low: float,
    high: float,
    material: Material = Soft(),
    *,
    scheme: str | Scheme | None = None,
    n: int | None = None,
    progress: Progress | None = None,
) -> Modes:
    """The ω from low to high at which Δu + ω²u = 0 has a solution inside, with u = 0 on a soft rim
    or ∂ₙu = 0 on a hard one. One of the curves encloses the others, which are holes.

    With a `scheme` or `n`, they are those of that discretisation. progress(done, total) follows the
    search.
    """
    window = Window(Homogeneous(curves, 1.0, material, interior=True), low, high)  # type: ignore[arg-type]
    return _warned(modes_in(window, scheme, n, progress))


def resonances(
    curves: Curve | Sequence[Curve],
    low: float,
    high: float,
    depth: float,
    material: Material | Sequence[Material] = Soft(),
    *,
    scheme: str | Scheme | None = None,
    n: int | None = None,
    progress: Progress | None = None,
) -> Modes:
    """The ω with low ≤ Re ω ≤ high and −depth ≤ Im ω < 0 at which the obstacles send out a wave
    though none comes in. It rings as exp(−iωt), and so dies away.

    The other arguments are as in `drum_modes`.
    """
    window = Window(Homogeneous(curves, 1.0, material), low, high, depth)  # type: ignore[arg-type]
    return _warned(modes_in(window, scheme, n, progress))


def modes_in(
    window: Window,
    scheme: str | Scheme | None = None,
    n: int | None = None,
    progress: Progress | None = None,
) -> Modes:
    is_chosen = scheme is not None or n is not None
    if is_chosen:
        check_method(window, scheme, n)
    cells = window.cells
    if cells:  # one that is too large is refused before the others have taken their time
        first_method(window.equation.at(cells[-1].largest))
    findings: list[Found] = []
    with one_blas_thread():
        for found in on_threads(partial(search, window), cells):
            findings.append(found)
            if progress:
                progress(len(findings), len(cells))
        modes = listed(window, findings)
        return by_scheme(modes, scheme, n) if is_chosen else modes


def listed(window: Window, findings: Iterable[Found]) -> Modes:
    """Those in the window, each once, though neighbouring cells overlap."""
    modes, doubts = _constant_mode(window), []
    for found in findings:
        known = np.array([each.wavenumber for each in modes])
        new = np.array([each.wavenumber for each in found.modes])
        errors = np.array([each.error for each in found.modes])
        is_fresh = unmatched(known, new, np.abs(new) * (_SAME + 10 * errors))
        modes += [mode for mode, fresh in zip(found.modes, is_fresh, strict=True) if fresh]
        doubts += found.doubts
    modes = [m for m in modes if window.holds(m.wavenumber, m.error * abs(m.wavenumber))]
    modes.sort(key=lambda mode: mode.wavenumber.real)
    if rough := [each.error for each in modes if each.error > _TRUSTED]:
        doubts.append(
            f"{counted(len(rough), window.noun)} did not come to rest as N rose: the largest error "
            f"is {scientific(max(rough))}."
        )
    return Modes(window, tuple(modes), list(dict.fromkeys(doubts)))


def _constant_mode(window: Window) -> list[Mode]:
    """A hard drum has one, at ω = 0."""
    equation = window.equation
    if window.low or not (equation.interior and isinstance(equation.material, Hard)):
        return []
    method = first_method(replace(equation, wavenumber=1 / equation.curve.radius))
    return [Mode(0.0, 0.0, method, np.zeros(method.rows))]


def _warned(modes: Modes) -> Modes:
    for each in modes.warnings:
        warnings.warn(each, AccuracyWarning, stacklevel=3)
    return modes
