"""One row of the matrix from four sides: its target, its kernel, its rule and its entries."""

import numpy as np
import pandas as pd

from nysapp import plot
from nysapp.compute import jobs
from nysapp.plot.layers import PLANE, SLICE
from nysapp.problems.observables import Section
from nysapp.quadrature.matching import usual_scheme
from nysapp.studies.anatomy import rows_in_use
from nysapp.studies.solvers import TIMED_SIZES
from nysapp.text import scientific
from nysapp.ui.scene import Case, Scene
from nysapp.ui.views.base import Drawn, Needs, Results, view


def _rules(scene: Scene) -> Needs:
    needs = {scene.scheme: jobs.rule(*scene.case, scene.target)}
    if name := scene.beside:
        n = scene.size_for(name)
        needs[name] = jobs.rule(scene.problem, scene.schemes[name], n, scene.target * n // scene.n)
    return needs


def _node(scene: Scene) -> list[str]:
    return [f"node {scene.target}"]


def _chosen(_: Scene, point: Results) -> dict[str, int]:
    return {"target": point["node"]} if "node" in point else {}


@view("Target", _rules, ["anatomy_of", "target"], zooms=True, click=_chosen)
def target(scene: Scene, results: Results) -> Drawn:
    found = results[scene.scheme]
    data = {"node": np.arange(scene.n), "x": found.nodes.real, "y": found.nodes.imag}
    axes = SLICE if scene.observables.find(Section) else PLANE
    shown = plot.target(found, scene.scheme, scene.target, axes=axes, theme=scene.theme)
    data["corrected"] = found.changed
    caption = "Click a node to make it the target."
    if scene.shows_corner:
        caption = "Click a node, to see the corner or the end that is nearest to it."
    return Drawn(shown, caption, [data], details=_node(scene))


def _row(scene: Scene) -> Needs:
    return {"row": jobs.kernel_row(*scene.case, scene.target, scene.mode)}


def _block_name(scene: Scene) -> str:
    if scene.problem.operator.unknowns > 2:
        return f"block {scene.block}"
    corner = ("upper left", "upper right", "lower left", "lower right")[scene.block - 1]
    return f"the {corner} block"


@view("Kernel", _row, ["block", "component"], zooms=True, has_scheme=False, has_mode=True)
def kernel(scene: Scene, results: Results) -> Drawn:
    row = results["row"]
    where = "Along the target's row"
    details = _node(scene)
    if row.blocks:
        row = row.blocks[scene.block - 1]
        where = f"In {_block_name(scene)}"
        details.append(_block_name(scene))
    if np.iscomplexobj(row.values):
        details.append(f"{scene.settings.component} part")
    data = {"offset": row.offsets, "kernel": row.values}
    caption = ". This k comes with no split."
    if row.singular is not None:
        data = data | {"phi_log": row.singular, "psi": row.smooth}
        caption = f": k = φ·{row.singularity.symbol} + ψ."
        if row.singularity.is_pole and scene.problem.operator.has_logarithm:
            caption += " The first part holds a logarithm too."
    shown = plot.kernel(row, scene.settings.component, theme=scene.theme)
    return Drawn(shown, where + caption, [data], details=details)


@view("Rule", _rules, ["beside"], requires=2, zooms=True)
def rule(scene: Scene, results: Results) -> Drawn:
    rules = {name: results[name] for name in _rules(scene)}
    data = [
        {"scheme": name, "kind": kind, "offset_in_h": offsets, "weight_in_h": each.weights[kind]}
        for name, each in rules.items()
        for kind, offsets in each.offsets.items()
    ]
    caption = "Weights near the target; h is the node spacing."
    if scene.has_arcs:
        caption = "Weights near the target. A periodic rule's are in the cosine's angle."
    if rules[scene.scheme].compressed:
        caption = "Helsing's weights, which at this corner give way to its compressed block."
    return Drawn(plot.rule(rules, theme=scene.theme), caption, data, details=_node(scene))


def _census(scene: Scene) -> Needs:
    return {"census": jobs.census(*scene.case, scene.mode)}


def _entry(scene: Scene, place: Results) -> dict[str, int]:
    """The node of the row that was clicked, and in a system the block."""
    unknowns = scene.problem.operator.unknowns
    places = rows_in_use(*scene.case)
    row, column = round(place["y"]), round(place["x"])
    if not (0 <= row < len(places) and 0 <= column < len(places)):  # on an axis
        return {}
    down, node = divmod(int(places[row]), scene.n)
    across = int(places[column]) // scene.n
    if unknowns == 1:
        return {"target": node}
    return {"target": node, "block": down * unknowns + across + 1}


@view("Matrix", _census, ["entries"], click=_entry, has_mode=True)
def matrix(scene: Scene, results: Results) -> Drawn:
    census = results["census"]
    entries = scene.entries
    sizes = getattr(census, entries)
    places = rows_in_use(*scene.case)
    rows = len(places)
    index = np.linspace(0, rows, len(sizes), endpoint=False).astype(int)
    data = {"first_row": index[:, None], "first_column": index, "log10_largest_size": sizes}
    figures = {
        "changed entries": f"{census.changed:,}",
        "FMM-compatible": "yes" if scene.schemes[scene.scheme].fmm_compatible else "no",
        "extra kernel values": f"{census.extra_evaluations:,}",
    }
    down, across = divmod(scene.block - 1, scene.problem.operator.unknowns)
    found = np.flatnonzero(places == down * scene.n + scene.target)
    row = int(found[0]) if len(found) else scene.target
    columns = range(across * scene.n, min((across + 1) * scene.n, rows))
    shown = plot.matrix(census, rows, row, entries, theme=scene.theme, columns=columns)
    caption = "Sizes of the entries. Click a row to choose it."
    details = ["the whole" if entries == "matrix" else "the correction", f"row {row}"]
    return Drawn(shown, caption, [data], figures, details=details)


def _local(scene: Scene) -> Case:
    """A scheme that the fast solvers take."""
    if scene.schemes[scene.scheme].fmm_compatible:
        return scene.case
    return scene.case_for(usual_scheme(scene.problem.operator).name)


def _instead(scene: Scene) -> str:
    own = scene.schemes[scene.scheme]
    scheme = _local(scene)[1]
    return "" if scheme is own else f" For {scheme.label}, as {own.label} is dense."


@view("Matrix", lambda scene: {"found": jobs.skeletons(*_local(scene))}, ["entries"], zooms=True)
def skeleton(scene: Scene, results: Results) -> Drawn:
    found = results["found"]
    data = [{"level": level, "t": t} for level, t in enumerate(found.levels)]
    caption = f"What each level keeps near the target, to {scientific(found.tolerance, 0)}."
    scheme = _local(scene)[1]
    node = scene.target * len(found.levels[0]) // scene.n
    shown = plot.skeletons(found, scheme.name, node, theme=scene.theme)
    n = scene.size_for(scheme.name)
    return Drawn(shown, caption + _instead(scene), data, scheme=scheme.name, n=n)


def _times(scene: Scene) -> Needs:
    problem, scheme, _ = _local(scene)
    least = scheme.min_n_for(problem.operator)
    sizes = [n for n in map(scheme.nearest_n, TIMED_SIZES) if least <= n <= scene.max_n]
    solvers = ("direct", "gmres", "fmm", "fast-direct")
    return {(k, n): jobs.seconds(problem, scheme, n, k) for k in solvers for n in sizes or [least]}


@view("Matrix", _times, ["entries"], requires=0, has_n=False)
def time(scene: Scene, results: Results) -> Drawn | None:
    if not (rows := [(*key, results[key]) for key in _times(scene) if results.get(key)]):
        return None
    table = pd.DataFrame(rows, columns=["solver", "n", "seconds"])
    caption = "Each solver's time to build and solve, on one core." + _instead(scene)
    shown = plot.times(table, theme=scene.theme)
    return Drawn(shown, caption, [{**table}], scheme=_local(scene)[1].name)
