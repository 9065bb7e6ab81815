"""A new shape opens resolved: the wavenumber, the scheme and N give way to it, while it lasts."""

import math

from nysapp.compute.limits import WAVENUMBERS
from nysapp.problems.base import Problem
from nysapp.studies.shapes import Shape
from nysapp.studies.starting import for_corners, for_smooth_curve, opening_wavenumber
from nysapp.text import brief
from nysapp.ui.draft import Draft

_METHOD = ("scheme", "n", "tolerance", "grading")
# Their links to an airfoil or a formula with corners have always opened on graded panels.
_EARLIER = ("scattering", "point-sources", "conductor")
SHAPE = {"curve", "points", "corners", "curve_ends", "formula", "smoothing"}


def unit_of(shape: Shape | None) -> float:
    """The power of ten that a curve is measured in: 1, unless it is far from the built-in sizes."""
    return 10.0 ** int(math.log10(shape.curve.diameter / 2)) if shape else 1.0


def wavenumbers(shape: Shape | None) -> tuple[float, float]:
    """The least and the greatest that the page takes."""
    low, high = WAVENUMBERS
    return low / unit_of(shape), high / unit_of(shape)


def is_resized(draft: Draft) -> bool:
    """Whether another curve has come. A drawing starts from the one on show."""
    new = draft.changed & {"curve", "points", "formula"}
    return bool(new) and (draft.settings.curve != "drawn" or "handles" in draft.asked)


def scale_wavenumber(draft: Draft, shape: Shape | None, before: Shape | None) -> None:
    """It follows the unit that the curve is measured in."""
    if is_resized(draft):
        draft.restore("wavenumber")
    ratio = unit_of(before) / unit_of(shape)
    if ratio == 1 or "wavenumber" in draft.asked:
        return
    low, high = wavenumbers(shape)

    def scaled(wavenumber: complex) -> float:
        return min(max(float(f"{wavenumber.real * ratio:.12g}"), low), high)

    draft.set(wavenumber=scaled(draft.settings.wavenumber))
    if "wavenumber" in draft.by_shape:
        draft.by_shape["wavenumber"] = scaled(draft.by_shape["wavenumber"])


def lower_wavenumber(draft: Draft, problem: Problem, before: Problem, shape: Shape) -> None:
    """A unit is a coarse measure: within one, a curve may be twenty times as large as another."""
    if not draft.asked.keys() & {"wavenumber", "wavelengths"}:
        opening = opening_wavenumber(problem, draft.settings.wavenumber, before)
        if opening is not None:
            draft.suit(wavenumber=max(opening, wavenumbers(shape)[0]))


def explain_wavenumber(draft: Draft) -> None:
    if draft.has_returned("wavenumber"):
        now = brief(draft.settings.wavenumber)
        draft.explain(f"To suit the curve's size, the wavenumber is now {now}.", "wavenumber")


def suit_method(
    draft: Draft, problem: Problem, before: Problem | None, own_curve: bool, max_n: int
) -> None:
    """Choose the scheme and N for a new shape, unless a way to solve it came with it. A link has
    no problem `before` it, and only corners change what it says."""
    new = bool(draft.changed & SHAPE)
    if before and "problem" in draft.changed:  # which may have taken the curve away
        new = new or bool(before.operator.corners) != bool(problem.operator.corners)
    if "obstacles" in draft.changed:  # the first screen may have come, or the last one gone
        new = new or _has_ends(problem) != (before is not None and _has_ends(before))
    if not new:
        return
    raised_for = draft.curves if "n" in draft.by_shape else None
    draft.restore(*_METHOD)
    if draft.asked.keys() & _METHOD:
        return

    curves = curve_count(problem)
    draft.curves = raised_for or curves
    if problem.operator.corners:
        is_earlier_link = not (before or _has_ends(problem)) and draft.settings.problem in _EARLIER
        scheme, n, grading = for_corners(problem, max_n, compress=not is_earlier_link)
        draft.suit(scheme=scheme.name, n=n, tolerance=None, grading=grading)
        mesh = f"N = {n} and grading {grading}" if grading else f"N = {n}"
        cause = "ends" if _has_ends(problem) else "corners"
        draft.explain(
            f"To suit the {cause}, the scheme is now {scheme.label}, with {mesh}.", *_METHOD
        )
        return
    if curves > draft.curves:
        draft.suit(n=min(draft.settings.n * curves // draft.curves, max_n))
    if before and own_curve and draft.settings.tolerance is None:
        draft.suit(n=for_smooth_curve(problem, draft.settings.n, max_n))
    if "n" in draft.by_shape:
        draft.explain(f"To resolve the curve, N is now {draft.settings.n}.", "n")


def _has_ends(problem: Problem) -> bool:
    return problem.boundary is not None and problem.boundary.has_ends


def share_nodes(draft: Draft, problem: Problem, before: Problem, added: bool, max_n: int) -> None:
    """An added obstacle gets as many nodes as the others have, and gives them back as it goes."""
    if draft.changed & SHAPE or "n" in draft.asked or draft.settings.tolerance is not None:
        return
    if _has_ends(problem) != _has_ends(before):  # the method has been chosen afresh
        return
    count = curve_count(problem)
    earlier = curve_count(before)
    raised = "n" in draft.by_shape
    if added and not raised:
        draft.curves = earlier
    if added:
        draft.suit(n=min(round(draft.settings.n * count / earlier), max_n))
        draft.explain(None, "n")
    elif raised and count < earlier:
        n = round(draft.settings.n * count / earlier)
        draft.suit(n=max(n, draft.by_shape["n"]))
        if count <= draft.curves and n <= draft.by_shape["n"] + count:  # but for rounding
            draft.restore("n")
        draft.explain(None, "n")


def curve_count(problem: Problem) -> int:
    return len(problem.boundary.parts) if problem.boundary else 1
