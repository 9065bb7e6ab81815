"""Which problems and materials go with open arcs, and what gives way where they do not.

The menus rule out what would not go with the view on show. What was out of sight cannot have been
ruled out, so it is put aside.
"""

from nysapp.curves import CURVES
from nysapp.geometry import obstacles
from nysapp.geometry.gallery import OPEN_CURVES
from nysapp.problems import catalog, each_obstacle
from nysapp.studies.shapes import Shape
from nysapp.ui.draft import Draft
from nysapp.ui.scene import Scene, outline_of
from nysapp.ui.settings import DEFAULTS, Settings


def are_welcome(settings: Settings) -> bool:
    """Whether the problem, with its material, can take an open arc."""
    solid = catalog.needing_an_inside(settings.problem, settings)
    return catalog.takes_arcs(settings.problem) and not any(
        settings[key] in words for key, words in solid.items()
    )


def are_all(scene: Scene) -> bool:
    """Whether the scene has arcs, and no closed curve."""
    boundary = scene.problem.boundary
    return boundary is not None and all(each.has_ends for each in boundary.parts)


def barred(scene: Scene) -> dict[str, list[str]]:
    """The choices that would put an arc where it cannot be, by their settings."""
    settings = scene.settings
    found = catalog.needing_an_inside(settings.problem, settings)
    if not _sets_an_arcs_material(scene):
        found = {key: [] for key in found}
    found["curve"] = []
    if scene.bench == "near" or not are_welcome(settings):
        named = [name for name, make in CURVES.items() if make in OPEN_CURVES.values()]
        found["curve"] = [name for name in named if name != settings.curve]
    return found


def _sets_an_arcs_material(scene: Scene) -> bool:
    if not scene.has_arcs or scene.problem.boundary is None:
        return False
    curves = scene.problem.boundary.parts
    if scene.selected:
        return curves[scene.selected - 1].has_ends
    own = each_obstacle.entries(scene.settings.each_obstacle)
    return any(
        curve.has_ends and not (k in own and own[k].material) for k, curve in enumerate(curves, 1)
    )


def barred_problems(scene: Scene) -> list[str]:
    if not scene.has_arcs:
        return []
    others = [name for name in catalog.PROBLEMS if name != scene.settings.problem]
    return [name for name in others if catalog.takes_curve(name) and not catalog.takes_arcs(name)]


def give_way(draft: Draft, shape: Shape | None) -> Shape | None:
    """Make the settings agree, and give the shape that is left."""
    settings = draft.settings
    if not catalog.takes_curve(settings.problem):
        return shape
    is_open = any(each.has_ends for each in catalog.outlines(outline_of(settings, shape), settings))
    screens = catalog.takes_obstacles(settings.problem) and obstacles.has_screens(
        settings.obstacles
    )
    if catalog.takes_arcs(settings.problem):
        if (is_open or screens) and not settings.each_obstacle:
            _suit_material(draft)
        return shape

    if screens and _was_out_of_sight(draft, "obstacles"):
        draft.limit(obstacles="")
        draft.explain("This problem takes no screens, so the others are put aside.", "obstacles")
    if is_open and _was_out_of_sight(draft, "curve"):
        first = catalog.first_curve(settings.problem)
        draft.limit(curve=first)
        draft.explain(f"This problem takes no open arc, so the curve is now the {first}.", "curve")
        return None
    return shape


def _was_out_of_sight(draft: Draft, word: str) -> bool:
    if word in draft.asked:
        return False
    is_aside = draft.settings[word] != draft.current[word]
    takes_it = catalog.takes_curve if word == "curve" else catalog.takes_obstacles
    return is_aside or not takes_it(draft.current.problem)


def _suit_material(draft: Draft) -> None:
    settings = draft.settings
    for key, solid in catalog.needing_an_inside(settings.problem, settings).items():
        unseen = "problem" in draft.changed or settings[key] != draft.current[key]
        if settings[key] in solid and unseen and key not in draft.asked:
            draft.limit(**{key: DEFAULTS[key]})
            draft.explain(f"An open arc has no inside, so it is now {DEFAULTS[key]}.", key)


def announce_open_formula(draft: Draft, shape: Shape | None) -> None:
    """A slip in a formula that was meant to close must not pass unseen."""
    is_new = draft.settings.curve == "formula" and draft.changed & {"curve", "formula"}
    if is_new and shape and shape.curve.has_ends:
        draft.notices.append("The formula's ends do not meet, so the curve is an open arc.")
