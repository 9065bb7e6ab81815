"""The corner that is nearest to the target: its density, its refined mesh and its block."""

import math

import numpy as np

from nysapp import plot
from nysapp.compute import jobs
from nysapp.studies.corner import Cusp
from nysapp.text import brief, counted, place, scientific
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Drawn, Needs, Results, view


def _cusp(scene: Scene) -> Needs:
    return {"cusp": jobs.cusp(*scene.case, scene.target)}


def _compression(scene: Scene) -> Needs:
    return {"found": jobs.compression(*scene.case, scene.target)} | _cusp(scene)


def _where(scene: Scene, found: Cusp) -> str:
    assert scene.problem.boundary is not None
    kind = "end" if found.angle == 2 * np.pi else "corner"
    return f"the {kind} at {place(found.point, scene.problem.boundary.diameter)}"


def _verdict(found: Cusp) -> str:
    if math.isnan(found.measured):
        return "The density does not vary."
    if found.predicted is None:
        return "The density goes as a power of r. None is predicted for this equation."
    if found.agrees:
        return "The density follows the power of r that this predicts."
    if found.measured > found.predicted:
        return "These data hardly excite the power that this allows, so a higher one shows."
    return "A lower power than predicted shows, from the data or from a logarithm beside it."


@view("Singularity", _cusp, zooms=True)
def cusp(scene: Scene, results: Results) -> Drawn:
    found = results["cusp"]
    figures = {}
    if found.predicted is not None:
        figures["predicted"] = brief(found.predicted, 3)
    if not math.isnan(found.measured):
        figures["measured"] = brief(found.measured, 3)
    data = [
        {"what": "density", "distance": found.distances, "size": found.sizes},
        {"what": "nodes", "distance": found.node_distances, "size": found.node_sizes},
    ]
    where = _where(scene, found)
    shown = plot.cusp(found, scene.scheme, theme=scene.theme)
    caption = f"{where.capitalize()} has a wedge of {brief(math.degrees(found.angle), 4)}°."
    return Drawn(shown, f"{caption} {_verdict(found)}", data, figures, details=[where])


@view("Refined mesh", _compression, requires=2, zooms=True, has_scheme=False, has_n=False)
def refinement(scene: Scene, results: Results) -> Drawn:
    found = results["found"]
    figures = {
        "refined nodes": f"{found.refined_nodes:,}",
        "compressed": str(found.coarse.size),
        "shortest panel": scientific(found.shortest, 0),
    }
    starts, ends = found.refined[:, 0], found.refined[:, -1]
    data = {"x_outer": starts.real, "y_outer": starts.imag}
    data |= {"x_inner": ends.real, "y_inner": ends.imag}
    caption = "Each panel is half the last. RCIP keeps only the nodes beside them."
    details = [_where(scene, results["cusp"])]
    return Drawn(
        plot.refinement(found, theme=scene.theme), caption, [data], figures, details=details
    )


@view("Compressed block", _compression, requires=2, has_scheme=False, has_n=False)
def compressed(scene: Scene, results: Results) -> Drawn:
    found = results["found"]
    index = np.arange(len(found.sizes))
    data = {"row": index[:, None], "column": index, "log10_size": found.sizes}
    caption = "Sizes of the entries of R, which inverts the equation on that whole mesh."
    if found.alike > 1:
        caption += f" It also serves {counted(found.alike - 1, 'other')} of the same shape."
    shown = plot.compressed_block(found, theme=scene.theme)
    return Drawn(shown, caption, [data], details=[_where(scene, results["cusp"])])
