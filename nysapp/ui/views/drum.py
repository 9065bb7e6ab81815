"""The Sweep tab's drum: its first modes, their count, and the schemes' race for one of them."""

import math
from typing import Any

import pandas as pd

from nysapp import plot
from nysapp.compute import sweep_jobs
from nysapp.compute.job import Job
from nysapp.errors import InputError
from nysapp.plot.sweep import notice
from nysapp.studies.convergence import default_sizes
from nysapp.studies.modes import Modes, showing
from nysapp.text import brief
from nysapp.ui.scene import Scene
from nysapp.ui.settings import DRUM_MODES
from nysapp.ui.views.base import Drawn, Needs, Results, View, view

_LARGEST_N = 900  # each point of the race takes several solves


def _refusal(scene: Scene) -> str:
    try:
        showing.rows_for(scene.drum)
    except InputError as error:
        return str(error)
    return ""


def views(scene: Scene) -> tuple[View, ...]:
    return (too_large,) if _refusal(scene) else (modes, race_for, weyl)


def modes_job(scene: Scene) -> Job[Modes]:
    return sweep_jobs.modes(scene.drum)


def error_job(scene: Scene, name: str, n: Any) -> Job[float]:
    index = scene.settings.drum_mode - 1
    return sweep_jobs.mode_error(scene.drum, index, scene.drum_equation, scene.schemes[name], n)


def _details(scene: Scene) -> list[str]:
    return [scene.drum_equation.curve.name, f"{scene.settings.drum_rim} rim"]


def _rows(found: Modes) -> dict[str, Any]:
    return {name: column.tolist() for name, column in found.table().items()}


@view("Modes", lambda _: {}, requires=0, general=True)
def too_large(scene: Scene, _: Results) -> Drawn:
    return Drawn(notice("They were not sought.", theme=scene.theme), _refusal(scene), [])


def _tiles(scene: Scene) -> Needs:
    tiles = {index: sweep_jobs.tile(scene.drum, index) for index in range(DRUM_MODES)}
    return {"modes": modes_job(scene), **tiles, **_cells(scene)}


def _cells(scene: Scene) -> Needs:
    """They are named, so that the pane's bar moves during the search."""
    return {("cell", k): job for k, job in enumerate(sweep_jobs.cells(scene.drum))}


def _picked(scene: Scene, point: Results) -> dict[str, Any]:
    if point.get("index") is None:
        return {}
    return {"drum_mode": int(point["index"])}


@view("Modes", _tiles, ["drum_rim"], general=True, click=_picked)
def modes(scene: Scene, results: Results) -> Drawn | None:
    found = results["modes"]
    if not len(found):
        return None
    tiles = {k: each for k, each in results.items() if isinstance(k, int) and each is not None}
    if not tiles:
        return None
    chosen = scene.settings.drum_mode - 1
    shown = plot.modes(found, DRUM_MODES, chosen=chosen, tiles=tiles, theme=scene.theme)
    caption = "Each over its number and its ω. Click one to race the schemes for it."
    if scene.settings.drum_rim == "hard":
        caption += " The constant, at ω = 0, is left out."
    caption = " ".join([caption, *found.warnings[:1]])
    return Drawn(shown, caption, [_rows(found)], details=_details(scene))


def _sizes(scene: Scene, name: str | None = None) -> list[int]:
    scheme = scene.schemes[name] if name else None
    return default_sizes(scene.problem, scheme, min(scene.max_n, _LARGEST_N))


def _race(scene: Scene) -> Needs:
    needs: Needs = {"modes": modes_job(scene)}
    for name in scene.compared:
        needs |= {(name, n): error_job(scene, name, n) for n in _sizes(scene, name)}
    return needs | {(scene.scheme, scene.n): error_job(scene, scene.scheme, scene.case[2])}


def _chosen(_: Scene, point: Results) -> dict[str, Any]:
    return {word: point[word] for word in ("scheme", "n") if word in point}


@view("An eigenvalue's error", _race, ["drum_mode"], general=True, click=_chosen)
def race_for(scene: Scene, results: Results) -> Drawn | None:
    found, number = results["modes"], scene.settings.drum_mode
    if number > len(found):
        caption = f"The search found {len(found)}: choose one of those."
        return Drawn(notice(f"There is no mode {number}.", theme=scene.theme), caption, [])
    keys = [key for key in results if isinstance(key, tuple) and math.isfinite(results[key])]
    if not keys:
        return None
    keys.sort(key=lambda key: (scene.compared.index(key[0]), key[1]))
    table = pd.DataFrame([(*key, results[key]) for key in keys], columns=["scheme", "n", "error"])
    mode, current = found.found[number - 1], (scene.scheme, scene.n)
    data = {**table, "reference_uncertainty": mode.error}
    table["adapted"] = [bool(scene.mesh) and key == current for key in keys]
    table.attrs["uncertainty"] = mode.error
    sizes = [*_sizes(scene), scene.n]
    shown = plot.convergence(table, current, (min(sizes), max(sizes)), theme=scene.theme)
    caption = (
        f"Of ω, against {mode.method.scheme.label} at N = {mode.method.mesh.n}, which gives ω² = "
        f"{mode.square.text(typeset=True)}."
    )
    return Drawn(shown, caption, [data], details=[*_details(scene), f"mode {number}"])


@view("How many", lambda scene: {"modes": modes_job(scene)}, general=True)
def weyl(scene: Scene, results: Results) -> Drawn:
    found = results["modes"]
    sign = "+" if scene.settings.drum_rim == "hard" else "−"
    caption = f"Weyl's law, (area·ω² {sign} perimeter·ω)/4π, says that both can be heard."
    figures = {"area": brief(found.window.area), "perimeter": brief(found.curve.perimeter)}
    shown = plot.staircase(found, theme=scene.theme)
    return Drawn(shown, caption, [_rows(found)], figures, details=_details(scene))
