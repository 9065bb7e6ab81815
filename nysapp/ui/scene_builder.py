"""Building a scene from settings, which must first agree with each other.

What was asked for is honoured or refused. What was not may give way, with a notice.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

from nysapp.compute import jobs
from nysapp.compute.job import Job
from nysapp.compute.limits import Limits
from nysapp.errors import CrossingError, InputError, check_complex, check_integer, check_number
from nysapp.geometry.mesh import Mesh
from nysapp.parameters import Choice, Text
from nysapp.problems import catalog, each_obstacle
from nysapp.problems.base import Problem, check_problem
from nysapp.quadrature import Scheme
from nysapp.quadrature.matching import check_match, usual_scheme
from nysapp.quadrature.table_rule import OWN
from nysapp.registry import blame_plugin
from nysapp.studies import shapes
from nysapp.studies.adaptive import adapt
from nysapp.studies.shapes import Shape
from nysapp.studies.starting import refusal
from nysapp.text import brief, counted
from nysapp.ui import arcs, new_shape, selection, sweeps, zoom
from nysapp.ui.draft import Displaced, Draft, Values
from nysapp.ui.own_rule import follow_singularity, integral_of, own_rule, suit_published
from nysapp.ui.scene import Scene, obstacle_count, outline_of, with_own
from nysapp.ui.settings import DECLARATIONS, DEFAULTS, OPTIONS, OWN_CURVES, Settings

Resolve = Callable[[Job], Any]


def build_scene(
    current: Settings,
    asked: Values,
    limits: Limits,
    resolve: Resolve,
    displaced: Displaced | None = None,
    added: bool = False,
) -> tuple[Scene, Draft]:
    """The scene, and the draft with its notices. An edit gives what earlier ones have `displaced`;
    a link has none, and is taken at its word. `added` says that one more obstacle needs nodes."""
    asked = selection.redirected(current, asked, is_edit=displaced is not None)
    draft = Draft(current, asked, displaced or Displaced())
    if draft.settings.tab != "lessons":  # there the panes are the tab; a lesson chooses its own
        tab = asked.get("tab", draft.settings.panes)
        draft.set(tab=tab, panes=tab)
    sweeps.suit_drum(draft)

    earlier_shape = _shape(current, resolve)
    if draft.settings.curve == "drawn":
        _prepare_drawing(draft, earlier_shape, resolve)
    follow_singularity(draft, lambda settings: _build(settings, _shape(settings, resolve), resolve))
    shape = arcs.give_way(draft, _curve_that_fits(draft, resolve))
    _forget_absent_obstacles(draft, shape)
    before = None  # the problem that an edit of the geometry replaces
    if displaced is not None and draft.changed & {"problem", "obstacles", *new_shape.SHAPE}:
        before = _build(current, earlier_shape, resolve)
    problem = _problem(draft, shape, earlier_shape, before, resolve)
    if not catalog.takes_curve(draft.settings.problem):
        shape = None
    arcs.announce_open_formula(draft, shape)

    max_n = limits.largest_n(problem)
    grading = draft.settings.grading
    new_shape.suit_method(draft, problem, before, shape is not None, max_n)
    if draft.settings.grading != grading:
        problem = problem.with_grading(draft.settings.grading)
    if before and "obstacles" in draft.changed:
        new_shape.share_nodes(draft, problem, before, added, max_n)

    rule = own_rule(draft, problem, resolve)
    schemes = with_own(rule, problem)
    suit_published(draft, problem, schemes)
    integral = integral_of(draft, problem, schemes, resolve)
    news = len(draft.notices)
    scheme = _scheme(draft, problem, max_n, schemes)
    _size(draft, problem, scheme, max_n)
    mesh = _mesh(draft, problem, scheme, max_n, resolve)
    n = mesh.n if mesh else draft.settings.n
    _target(draft, problem, n)
    _explain_returns(draft, schemes)
    if draft.settings.panes == "workshop" and draft.settings.bench != "trial":
        del draft.notices[news:]  # of a solve that is not on show
    _drop_empty_zooms(draft, problem, earlier_shape, resolve)
    sweep = sweeps.plan_of(draft, (problem, scheme, mesh or n), shape, resolve)

    scene = Scene(
        problem=problem,
        scheme=scheme.name,
        n=n,
        compared=_compared(draft.settings, problem, scheme, schemes, max_n),
        max_n=max_n,
        settings=draft.settings,
        mesh=mesh,
        shape=shape,
        rule=rule,
        displaced=draft.displaced,
        integral=integral,
        sweep=sweep,
    )
    return scene, draft


def _forget_absent_obstacles(draft: Draft, shape: Shape | None) -> None:
    """What an obstacle has of its own goes with it, and comes back if it was only put aside."""
    settings = draft.settings
    if not catalog.takes_obstacles(settings.problem):
        return
    count = obstacle_count(settings, shape)
    if "selected_obstacle" in draft.asked and settings.selected_obstacle:
        check_integer("The obstacle", int(settings.selected_obstacle), 1, count)
    own = each_obstacle.entries(settings.each_obstacle)
    if "each_obstacle" not in draft.asked:
        text = each_obstacle.as_text({k: each for k, each in own.items() if k <= count})
        (draft.limit if "obstacles" in draft.by_limits else draft.set)(each_obstacle=text)
    if count == 1 and 1 in own and catalog.takes_materials(settings.problem):
        selection.hand_over(draft)
    if int(settings.selected_obstacle or 0) > count or count == 1:
        draft.set(selected_obstacle="")


def _curve_that_fits(draft: Draft, resolve: Resolve) -> Shape | None:
    """A problem that cannot take the default curve puts aside any curve that it cannot take."""
    shape = _shape(draft.settings, resolve)
    first = catalog.first_curve(draft.settings.problem)
    is_aside = draft.settings.curve != draft.current.curve
    may_give_way = "curve" not in draft.asked and ("problem" in draft.changed or is_aside)
    if first == DEFAULTS.curve or not may_give_way:
        return shape
    try:
        _build(draft.settings, shape, resolve)
    except InputError:
        draft.limit(curve=first)
        draft.explain(f"To suit the problem, the curve is now the {first}.", "curve")
        return None
    return shape


def _problem(
    draft: Draft,
    shape: Shape | None,
    earlier_shape: Shape | None,
    before: Problem | None,
    resolve: Resolve,
) -> Problem:
    new_shape.scale_wavenumber(draft, shape, earlier_shape)
    if draft.settings.wavelengths is not None:
        _convert_wavelengths(draft, shape, resolve)
    _check_wavenumber(draft.settings.wavenumber, shape)
    problem = _with_obstacles_that_fit(draft, shape, resolve)
    if before and shape and new_shape.is_resized(draft):
        new_shape.lower_wavenumber(draft, problem, before, shape)
        problem = _build(draft.settings, shape, resolve)
    new_shape.explain_wavenumber(draft)
    _check_wavenumber_inside(problem, draft.settings.wavenumber, shape)
    return problem


def _build(settings: Settings, shape: Shape | None, resolve: Resolve) -> Problem:
    name = settings.problem
    if catalog.maker_of(name) is None:
        return catalog.build(name)
    try:
        recipe = catalog.recipe_for(name, outline_of(settings, shape), settings)
        if _may_be_slow(settings, shape):
            return check_problem(resolve(jobs.attempt(catalog.Recipe.make, recipe)))
        return check_problem(recipe.make())
    except InputError:
        raise
    except Exception as error:  # a plug-in may fail on a value that it has not ruled out
        if message := blame_plugin(error):
            raise InputError(message) from error
        raise


def _may_be_slow(settings: Settings, shape: Shape | None) -> bool:
    """A problem checks a visitor's formula all round its curves, which is work for a worker."""
    if catalog.takes_list(settings.problem) and (shape or settings.obstacles):
        return True
    for option in catalog.problem_options(settings.problem, settings):
        declared = option.parameter
        if isinstance(declared, Text):
            ours = (declared.first_setting, *declared.examples.values())
            if settings[option.key] not in ours:
                return True
    return False


def _with_obstacles_that_fit(draft: Draft, shape: Shape | None, resolve: Resolve) -> Problem:
    """Holes are no obstacles, nor obstacles holes. Across a change of side they are put aside."""
    try:
        return _build(draft.settings, shape, resolve)
    except CrossingError:
        if not _obstacles_may_give_way(draft):
            raise
    aside = {"obstacles": "", "each_obstacle": ""}
    try:
        problem = _build(draft.settings.but(**aside), shape, resolve)
    except InputError:  # a formula may have a part for each of them
        for option in catalog.problem_options(draft.settings.problem, draft.settings):
            if isinstance(option.parameter, Text) and option.key not in draft.asked:
                aside[option.key] = option.parameter.first_setting
        problem = _build(draft.settings.but(**aside), shape, resolve)
    draft.limit(**aside)
    draft.set(selected_obstacle="")
    what = "The other curves and their data" if len(aside) > 2 else "The other curves"
    draft.explain(f"{what} do not fit here, so they are put aside until you go back.", *aside)
    return problem


def _obstacles_may_give_way(draft: Draft) -> bool:
    if "obstacles" in draft.asked or not draft.settings.obstacles:
        return False
    if not draft.current.obstacles:  # they are aside already
        return True
    if "problem" in draft.changed:
        problems = draft.settings.problem, draft.current.problem
        return any(map(catalog.takes_list, problems)) or catalog.takes_materials(problems[1])
    return any(isinstance(DECLARATIONS[word], Choice) for word in draft.changed)


def _shape(settings: Settings, resolve: Resolve) -> Shape | None:
    if settings.curve not in OWN_CURVES:
        return None
    if settings.curve == "formula":
        return resolve(jobs.attempt(shapes.typed, settings.formula))
    if settings.curve == "drawn":
        sharp, closed = settings.corners == "sharp", settings.curve_ends == "closed"
        return resolve(jobs.attempt(shapes.drawn, settings.handles, sharp, closed))
    if settings.points is None:
        raise InputError(
            "The points were too many for a link: upload them again, or the saved state."
        )
    has_holes = any(each.inner for each in settings.points.outlines)
    is_glass = "penetrable" in settings["material"] + settings.each_obstacle
    fit = shapes.with_holes if has_holes and is_glass else shapes.uploaded
    return resolve(jobs.attempt(fit, settings.points, settings.smoothing, settings.corners))


def _prepare_drawing(draft: Draft, before: Shape | None, resolve: Resolve) -> None:
    """A new one starts from whatever shape is on show."""
    fresh = "curve" in draft.changed and "handles" not in draft.asked
    if fresh or draft.settings.handles is None:
        (shown,) = catalog.outlines(outline_of(draft.current, before), draft.current)
        curve, *others = shown.parts
        found = "sharp" if shapes.has_vertices(curve) else "round"
        corners = draft.asked.get("corners", found)
        handles = resolve(jobs.attempt(shapes.handles_for, curve, corners == "sharp"))
        ends = draft.asked.get("curve_ends", "open" if curve.has_ends else "closed")
        draft.set(corners=corners, handles=handles, curve_ends=ends)
        if others:
            left_out = counted(len(others), "other")
            draft.warnings.append(f"Draw edits one outline, and has left out {left_out}.")
    if draft.settings.handles and draft.settings.handles.others:
        raise InputError("A drawing has one outline: give the others as points, or as obstacles.")
    if draft.settings.handles and not draft.settings.handles.closed:
        raise InputError("Control points cannot start with 'open:': set curve_ends to open.")
    if draft.settings.corners == "kept":
        draft.set(corners="round")


def _convert_wavelengths(draft: Draft, shape: Shape | None, resolve: Resolve) -> None:
    """Only the wavenumber is kept."""
    settings = draft.settings
    low, high = new_shape.wavenumbers(shape)
    boundary = _build(settings.but(wavenumber=low), shape, resolve).boundary
    if boundary is None:
        (boundary,) = catalog.outlines(outline_of(settings, shape), settings)
    each = 2 * math.pi / boundary.diameter
    fewest = float(f"{1.06 * low / each:.2g}")
    most = float(f"{0.995 * high / each:.3g}")
    count = check_number("Wavelengths across", settings.wavelengths, fewest, most)
    draft.set(wavenumber=float(f"{count * each:.4g}"), wavelengths=None)


def _check_wavenumber(wavenumber: complex, shape: Shape | None) -> None:
    """Against the page's range, which is narrower than the library's."""
    low, high = new_shape.wavenumbers(shape)
    if wavenumber.imag:
        check_complex(
            "Wavenumber",
            wavenumber,
            lambda z: low <= z.real <= high and z.imag > 0,
            f"a number from {low:g} to {high:g}, with an imaginary part of 0 or more, for no gain",
        )
    else:
        check_number("Wavenumber", wavenumber.real, low, high)


def _check_wavenumber_inside(problem: Problem, wavenumber: complex, shape: Shape | None) -> None:
    given: Any = getattr(problem, "material", None)
    materials = [
        m for m in (given if isinstance(given, tuple) else [given]) if hasattr(m, "inside")
    ]
    inside = max((each.inside(wavenumber) or 0 for each in materials), key=abs, default=0)
    most = 4 * new_shape.wavenumbers(shape)[1]
    if abs(inside) > most:
        raise InputError(
            f"The wavenumber inside cannot be {brief(inside)}: lower the index or the "
            f"wavenumber, for at most {brief(most)}."
        )


def _scheme(draft: Draft, problem: Problem, max_n: int, schemes: Mapping[str, Scheme]) -> Scheme:
    settings = draft.settings
    if (settings.panes, settings.bench) == ("workshop", "trial"):  # the other tabs' scheme stays
        return schemes[OWN]
    scheme = schemes[draft.settings.scheme]
    reason = refusal(problem, scheme, max_n)
    if reason and "scheme" not in draft.asked:
        scheme = usual_scheme(problem.operator)
        draft.limit(scheme=scheme.name)
        draft.explain(f"{reason}, so the scheme is now {scheme.label}.", "scheme")
    return scheme


def _size(draft: Draft, problem: Problem, scheme: Scheme, max_n: int) -> None:
    n = draft.settings.n
    least = scheme.min_n_for(problem.operator)
    most = max_n - max_n % scheme.multiple
    notice = None
    if "n" in draft.asked:
        check_integer("N", n, 1, max_n)
    elif not least <= n <= max_n:
        n = min(max(n, least), most)
        notice = f"{scheme.label} takes N from {least} to {most} here: N is now {n}."
    if n >= least and n % scheme.multiple:
        given = n
        n = min(scheme.nearest_n(n), most)
        notice = f"{scheme.label} needs a multiple of {scheme.multiple}: N = {given} became {n}."
    check_match(scheme, problem.operator)
    scheme.check(problem.operator, n)
    if notice:
        draft.limit(n=n)
        draft.explain(notice, "n")


def _mesh(
    draft: Draft, problem: Problem, scheme: Scheme, max_n: int, resolve: Resolve
) -> Mesh | None:
    if "tolerance" not in draft.asked and ("n" in draft.asked or not scheme.adaptive):
        draft.limit(tolerance=None)
    tolerance = draft.settings.tolerance
    if tolerance is None:
        return None
    return resolve(jobs.attempt(adapt, problem, scheme, tolerance, max_n, cost=2))


def _target(draft: Draft, problem: Problem, n: int) -> None:
    target = draft.settings.target
    if target is None:
        return
    if "target" in draft.asked:
        last = n * problem.operator.unknowns - 1  # a node has a row for each unknown
        draft.set(target=check_integer("The node", target, 0, last) % n)
    else:  # it keeps its place on the curve
        draft.set(target=min(n - 1, round(target * draft.settings.n / draft.current.n)))


def _explain_returns(draft: Draft, schemes: Mapping[str, Scheme]) -> None:
    returned = []
    if draft.has_returned("scheme"):
        returned.append(schemes[draft.settings.scheme].label)
    if draft.has_returned("n"):
        returned.append(f"N = {draft.settings.n}")
    if returned:
        draft.notices.append(f"Back to {' and '.join(returned)}, as you had it.")


def _drop_empty_zooms(
    draft: Draft, problem: Problem, earlier_shape: Shape | None, resolve: Resolve
) -> None:
    same_matrix = True
    if draft.settings.zoom and draft.changed & OPTIONS.keys():
        same_matrix = _build(draft.current, earlier_shape, resolve).for_matrix == problem.for_matrix
    kept = zoom.surviving(draft.settings, draft.changed, problem, same_matrix)
    draft.set(**{word: value for word, value in kept.items() if word not in draft.asked})


def _compared(
    settings: Settings, problem: Problem, scheme: Scheme, schemes: Mapping[str, Scheme], max_n: int
) -> tuple[str, ...]:
    others = [settings.published] if settings.panes == "workshop" else settings.compare
    return tuple(
        name
        for name, each in schemes.items()
        if name in (scheme.name, *others) and not refusal(problem, each, max_n)
    )
