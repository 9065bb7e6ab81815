"""The Workshop's fourth bench: methods for a layer potential close to its curve."""

import pandas as pd

from nysapp import plot
from nysapp.compute import jobs
from nysapp.geometry.curve import Curve
from nysapp.problems import catalog
from nysapp.quadrature.near import NEAR_METHODS
from nysapp.studies.near_boundary import tabulate
from nysapp.text import brief
from nysapp.ui.scene import Scene, outline_of
from nysapp.ui.settings import DEFAULTS
from nysapp.ui.views.base import Drawn, Needs, Results, view


def curve_of(scene: Scene) -> Curve:
    """The first of those that the controls give, with no grading. It must have an inside."""
    outline = outline_of(scene.settings, scene.shape)
    if scene.lacks_closed_curve:
        outline = DEFAULTS.curve
    return catalog.outlines(outline, scene.settings)[0].parts[0]


def _approaches(scene: Scene) -> Needs:
    curve = curve_of(scene)
    return {name: jobs.approach(curve, method, scene.n) for name, method in NEAR_METHODS.items()}


def _table(results: Results) -> pd.DataFrame | None:
    found = [results[name] for name in NEAR_METHODS if name in results]
    return tabulate(found) if found else None


def _details(scene: Scene) -> list[str]:
    return [curve_of(scene).name, f"N = {scene.n}"]


@view("Error against distance", _approaches, requires=0, general=True)
def approach(scene: Scene, results: Results) -> Drawn | None:
    if (table := _table(results)) is None:
        return None
    caption = "The largest error at each distance, against Cauchy's theorem."
    if scene.lacks_closed_curve and not scene.lacks_its_curve:
        caption += " An open arc has no inside, so this is the starfish."
    if curve_of(scene).joints:
        caption += " Corners spoil the methods on evenly spaced nodes."
    shown = plot.near_errors(table, theme=scene.theme)
    return Drawn(shown, caption, [{**table}], details=_details(scene))


@view("Cost", _approaches, requires=0, general=True)
def price(scene: Scene, results: Results) -> Drawn | None:
    if (table := _table(results)) is None:
        return None
    each = table.groupby("method", sort=False).agg({"seconds": "first", "error": "max"})
    labels = table.attrs["labels"]
    columns = {"µs": {labels[name]: brief(1e6 * row.seconds, 2) for name, row in each.iterrows()}}
    caption = "Measured on one core, with each method's preparation."
    shown = plot.near_cost(table, theme=scene.theme)
    return Drawn(shown, caption, [{**each.reset_index()}], {}, columns, details=_details(scene))


def _targets(scene: Scene) -> Needs:
    return {"targets": jobs.near_targets(curve_of(scene))}


@view("Targets", _targets, zooms=True, general=True)
def targets(scene: Scene, results: Results) -> Drawn:
    found = results["targets"]
    data = {"x": found.points.real, "y": found.points.imag}
    data["distance"] = found.distances[found.which]
    caption = "Most lie too near the curve to tell apart. The origin is the curve's centre."
    shown = plot.near_targets(found, theme=scene.theme)
    return Drawn(shown, caption, [data], details=_details(scene)[:1])
