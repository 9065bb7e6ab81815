"""Making the settings agree with each other.

What was asked for is honoured or refused. What was not may give way, with a notice.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

from nysapp.compute import jobs
from nysapp.compute.job import Job
from nysapp.compute.limits import Limits
from nysapp.errors import InputError, check_complex, check_integer, check_number
from nysapp.export import rule_file
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Mesh
from nysapp.geometry.obstacles import with_obstacles
from nysapp.problems import catalog
from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES, Scheme
from nysapp.quadrature.design import design_rule
from nysapp.quadrature.table_rule import OWN, OwnRule
from nysapp.studies import shapes
from nysapp.studies.adaptive import adapt
from nysapp.studies.shapes import Shape
from nysapp.studies.starting import refusal
from nysapp.text import brief, counted
from nysapp.ui import suiting, zoom
from nysapp.ui.draft import Draft, Words
from nysapp.ui.scene import Displaced, Scene, with_own
from nysapp.ui.state import DEFAULTS, OWN_CURVES, RULE_WORDS

Resolve = Callable[[Job], Any]


def reconcile(
    current: Words,
    asked: Words,
    limits: Limits,
    resolve: Resolve,
    displaced: Displaced | None = None,
    added: bool = False,
) -> tuple[Scene, Draft]:
    """The scene, and the draft with its notices. An edit gives what earlier ones have `displaced`;
    a link has none, and is taken at its word. `added` says that one more obstacle needs nodes."""
    draft = Draft(current, asked, displaced or Displaced())
    words = draft.words
    if words["tab"] != "lessons":  # there the panes are the tab; a lesson chooses its own
        words["tab"] = words["panes"] = asked.get("tab", words["panes"])

    problem, shape, before = _problem(draft, resolve, editing=displaced is not None)
    max_n = limits.largest_n(problem)
    grading = words["grading"]
    suiting.suit_method(draft, problem, before, shape is not None, max_n)
    if words["grading"] != grading:
        problem = problem.with_grading(words["grading"])
    if before and "obstacles" in draft.changed:
        suiting.share_nodes(draft, problem, before, added, max_n)

    rule = _own_rule(draft, resolve)
    schemes = with_own(rule)
    scheme = _scheme(draft, problem, max_n, schemes)
    _size(draft, problem, scheme, max_n)
    mesh = _mesh(draft, problem, scheme, max_n, resolve)
    n = mesh.n if mesh else words["n"]
    _target(draft, problem, n)
    _explain_returns(draft, schemes)
    kept = zoom.surviving(words, draft.changed, problem)
    words |= {word: value for word, value in kept.items() if word not in asked}

    others = [words["published"]] if words["panes"] == "workshop" else words["compare"]
    compared = tuple(
        name
        for name, each in schemes.items()
        if name in (scheme.name, *others) and not refusal(problem, each, max_n)
    )
    case = problem, scheme.name, n
    scene = Scene(*case, compared, max_n, words, mesh, shape, rule=rule, displaced=draft.displaced)
    return scene, draft


def _problem(
    draft: Draft, resolve: Resolve, editing: bool
) -> tuple[Problem, Shape | None, Problem | None]:
    """The problem, its curve if that is the visitor's own, and any problem that an edit of the
    geometry replaces."""
    words, current = draft.words, draft.current
    earlier_shape = _shape(current, resolve)
    if words["curve"] == "drawn":
        _prepare_drawing(draft, earlier_shape, resolve)
    shape = _shape(words, resolve)
    before = None
    if editing and draft.changed & {"problem", "obstacles", *suiting.SHAPE}:
        before = _build(current, earlier_shape)

    suiting.scale_wavenumber(draft, shape, earlier_shape)
    if words["wavelengths"] is not None:
        _convert_wavelengths(words, shape)
    _check_wavenumber(words, shape)
    problem = _build(words, shape)
    if before and shape and suiting.is_resized(draft):
        suiting.lower_wavenumber(draft, problem, before, shape)
        problem = _build(words, shape)
    suiting.explain_wavenumber(draft)

    relevant = _relevant(words, shape)
    inside, most = words["index"] * words["wavenumber"], 4 * suiting.wavenumbers(shape)[1]
    if "index" in relevant and abs(inside) > most:
        raise InputError(
            f"The wavenumber inside cannot be {brief(inside)}: lower the index or the "
            f"wavenumber, for at most {brief(most)}."
        )
    return problem, shape if "curve" in relevant else None, before


def _relevant(words: Words, shape: Shape | None) -> tuple[str, ...]:
    curve = shape.curve if shape else words["curve"]
    return catalog.words_for(words["problem"], curve, words["material"])


def _build(words: Words, shape: Shape | None) -> Problem:
    numbers = {word: words[word] for word in _relevant(words, shape) if word != "curve"}
    return catalog.build(words["problem"], shape.curve if shape else words["curve"], **numbers)


def _shape(words: Words, resolve: Resolve) -> Shape | None:
    if words["curve"] not in OWN_CURVES:
        return None
    if words["curve"] == "formula":
        return resolve(jobs.attempt(shapes.typed, words["formula"]))
    if words["curve"] == "drawn":
        return resolve(jobs.attempt(shapes.drawn, words["handles"], words["corners"] == "sharp"))
    if words["points"] is None:
        raise InputError(
            "The points were too many for a link: upload them again, or the saved state."
        )
    return resolve(
        jobs.attempt(shapes.uploaded, words["points"], words["smoothing"], words["corners"])
    )


def _curve(words: Words, shape: Shape | None) -> Curve:
    """Without the further obstacles."""
    return shape.curve if shape else catalog.outline(**_shape_words(words))


def _prepare_drawing(draft: Draft, before: Shape | None, resolve: Resolve) -> None:
    """A new one starts from whatever shape is on show."""
    words = draft.words
    fresh = draft.current["curve"] != "drawn" and "handles" not in draft.asked
    if fresh or words["handles"] is None:
        curve, *others = _curve(draft.current, before).parts
        found = "sharp" if shapes.has_vertices(curve) else "round"
        words["corners"] = draft.asked.get("corners", found)
        sharp = words["corners"] == "sharp"
        words["handles"] = resolve(jobs.attempt(shapes.handles_for, curve, sharp))
        if others:
            left_out = counted(len(others), "other")
            draft.warnings.append(f"Draw edits one outline, and has left out {left_out}.")
    if words["handles"].others:
        raise InputError("A drawing has one outline: give the others as points, or as obstacles.")
    if words["corners"] == "kept":
        words["corners"] = "round"


def _convert_wavelengths(words: dict[str, Any], shape: Shape | None) -> None:
    """Only the wavenumber is kept."""
    low, high = suiting.wavenumbers(shape)
    each = 2 * math.pi / with_obstacles(_curve(words, shape), words["obstacles"]).diameter
    limits = float(f"{1.06 * low / each:.2g}"), float(f"{0.995 * high / each:.3g}")
    count = check_number("Wavelengths across", words["wavelengths"], *limits)
    words |= {"wavenumber": float(f"{count * each:.4g}"), "wavelengths": None}


def _check_wavenumber(words: Words, shape: Shape | None) -> None:
    """Against the page's range, which is narrower than the library's."""
    wavenumber = words["wavenumber"]
    low, high = suiting.wavenumbers(shape)
    if wavenumber.imag:
        check_complex(
            "Wavenumber",
            wavenumber,
            lambda z: low <= z.real <= high and z.imag > 0,
            f"a number from {low:g} to {high:g}, with an imaginary part of 0 or more, for no gain",
        )
    else:
        check_number("Wavenumber", wavenumber.real, low, high)


def _own_rule(draft: Draft, resolve: Resolve) -> OwnRule | None:
    """The visitor's table, or else their design."""
    words, asked = draft.words, draft.asked
    if asked.keys() & {"order", "width"} and "rule" not in asked:
        words["rule"] = ""
    too_narrow = "width" not in asked and (words["width"] or 0) < words["order"]
    if too_narrow or words["width"] == words["order"]:
        words["width"] = None
    if words["rule"]:
        return rule_file.read(words["rule"])
    named = OWN in (words["scheme"], words["beside"], *words["compare"])
    changed = any(words[word] != DEFAULTS[word] for word in RULE_WORDS)
    if not (named or changed or words["panes"] == "workshop"):
        return None
    found = resolve(jobs.attempt(design_rule, words["order"], words["width"]))
    return OwnRule(OWN, found.nodes, found.weights, found.skip)


def _scheme(draft: Draft, problem: Problem, max_n: int, schemes: Mapping[str, Scheme]) -> Scheme:
    if draft.words["panes"] == "workshop":  # a look at it leaves the other tabs' scheme be
        return schemes[OWN]
    scheme = schemes[draft.words["scheme"]]
    reason = refusal(problem, scheme, max_n)
    if reason and "scheme" not in draft.asked:
        scheme = SCHEMES[DEFAULTS["scheme"]]
        draft.limit(scheme=scheme.name)
        draft.explain(f"{reason}, so the scheme is now {scheme.label}.", "scheme")
    return scheme


def _size(draft: Draft, problem: Problem, scheme: Scheme, max_n: int) -> None:
    n = draft.words["n"]
    least = scheme.min_n_for(problem.operator)
    most = max_n - max_n % scheme.multiple
    notice = None
    if "n" in draft.asked:
        check_integer("N", n, 1, max_n)
    elif not least <= n <= max_n:
        n = min(max(n, least), most)
        notice = f"{scheme.label} takes N from {least} to {most} here: N is now {n}."
    if n >= least and n % scheme.multiple:
        given, n = n, min(scheme.nearest_n(n), most)
        notice = f"{scheme.label} needs a multiple of {scheme.multiple}: N = {given} became {n}."
    scheme.check(problem.operator, n)
    if notice:
        draft.limit(n=n)
        draft.explain(notice, "n")


def _mesh(
    draft: Draft, problem: Problem, scheme: Scheme, max_n: int, resolve: Resolve
) -> Mesh | None:
    if "tolerance" not in draft.asked and ("n" in draft.asked or not scheme.adaptive):
        draft.limit(tolerance=None)
    tolerance = draft.words["tolerance"]
    if tolerance is None:
        return None
    return resolve(jobs.attempt(adapt, problem, scheme, tolerance, max_n, cost=2))


def _target(draft: Draft, problem: Problem, n: int) -> None:
    words = draft.words
    if words["target"] is None:
        return
    if "target" in draft.asked:
        last = n * problem.operator.unknowns - 1  # a node has a row for each unknown
        words["target"] = check_integer("The node", words["target"], 0, last) % n
    else:  # it keeps its place on the curve
        words["target"] = min(n - 1, round(words["target"] * words["n"] / draft.current["n"]))


def _explain_returns(draft: Draft, schemes: Mapping[str, Scheme]) -> None:
    returned = []
    if draft.has_returned("scheme"):
        returned.append(schemes[draft.words["scheme"]].label)
    if draft.has_returned("n"):
        returned.append(f"N = {draft.words['n']}")
    if returned:
        draft.notices.append(f"Back to {' and '.join(returned)}, as you had it.")


def _shape_words(words: Words) -> dict[str, Any]:
    return {word: words[word] for word in ("curve", *catalog.shape_words(words["curve"]))}
