"""The Sweep tab: a quantity and its error against a parameter, over the resonances."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from nysapp import plot
from nysapp.compute import sweep_jobs
from nysapp.compute.sweep_jobs import Runner
from nysapp.errors import InputError
from nysapp.plot.sweep import notice
from nysapp.problems import catalog
from nysapp.problems.homogeneous import Homogeneous
from nysapp.problems.varying import varying
from nysapp.quadrature import SCHEMES
from nysapp.studies.modes import Modes, showing
from nysapp.studies.modes.listing import listed
from nysapp.studies.modes.window import Window
from nysapp.studies.sweep import CONDITION, STEPS, Row, tabulate
from nysapp.text import brief, counted
from nysapp.ui.scene import Scene, outline_of
from nysapp.ui.sweeps import OF_THE_SOLVE, Plan
from nysapp.ui.views.base import Drawn, Needs, Results, view

_KINDS = ("true", "spurious")


def _plan(scene: Scene) -> Plan:
    assert scene.sweep is not None
    return scene.sweep


def extras_of(scene: Scene) -> tuple[str, ...]:
    return tuple(each for each in (CONDITION, STEPS) if each == _plan(scene).quantity)


def _runners(scene: Scene) -> tuple[Runner, ...]:
    """As they are named, since a sweep may vary the singularity that they are designed for."""
    schemes = {name: SCHEMES.get(name, scene.schemes[name]) for name in scene.compared}
    return tuple(Runner(v, scene.sizing_for(k), extras_of(scene)) for k, v in schemes.items())


# Where to look for resonances


def has_resonances(scene: Scene) -> bool:
    """The error has their peaks only in glass, or where the equation fails."""
    plan, problem = scene.sweep, scene.problem
    if not (plan and plan.is_of_wavenumber and problem.source_free_equation):
        return False
    if plan.quantity in ("error", "n"):
        return problem.source_free_equation.penetrable or problem.spurious_equation is not None
    return True


def depth_of(scene: Scene) -> float | None:
    equation = scene.problem.source_free_equation if has_resonances(scene) else None
    if equation is None or equation.interior:
        return None
    return scene.settings.sweep_depth or showing.usual_depth(equation)


@lru_cache(maxsize=32)
def _window(equation: Homogeneous, low: float, high: float, depth: float) -> Window | str:
    """Or why there is no search."""
    try:
        return showing.quick_window(equation.for_reference, low, high, depth)
    except InputError as error:
        return str(error)


def windows(scene: Scene) -> dict[str, Window | str]:
    if not has_resonances(scene):
        return {}
    plan, problem = _plan(scene), scene.problem
    equations = zip(_KINDS, (problem.source_free_equation, problem.spurious_equation), strict=True)
    return {
        kind: _window(each, plan.first, plan.last, 0.0 if each.interior else depth_of(scene))
        for kind, each in equations
        if each
    }


def _peaked(scene: Scene) -> Window | None:
    """That whose roots make the peaks of the quantity on show."""
    found = windows(scene)
    is_of_solve = _plan(scene).quantity in OF_THE_SOLVE
    window = found.get("spurious") if is_of_solve and "spurious" in found else found.get("true")
    return window if isinstance(window, Window) else None


# The rows


def _step(scene: Scene) -> float:
    plan = _plan(scene)
    return (plan.last - plan.first) / (plan.count - 1)


def _rows(scene: Scene) -> Needs:
    plan, settings = _plan(scene), scene.settings
    values, runners, cost = plan.values, _runners(scene), plan.cost
    outline = outline_of(settings, scene.shape)
    needs: Needs = {}
    for turn, index in enumerate(sweep_jobs.coarse_to_fine(len(values))):
        changed = settings.but(**{plan.key: values[index]})
        recipe = catalog.postponed(settings.problem, outline, changed)
        for runner in runners:  # the cost sets the order
            job = sweep_jobs.row(recipe, runner, cost * (1 + turn / 1e4))
            needs[runner.scheme.name, values[index]] = job
    if window := _peaked(scene):
        problem = varying(scene.problem, "wavenumber")(plan.first)
        peaks = sweep_jobs.peak_rows(
            window, problem, runners, _step(scene), 12 * cost * len(runners)
        )
        needs |= dict(enumerate(peaks)) | {"roots": sweep_jobs.modes(window)}
    return needs


def _tables(scene: Scene, results: Results) -> list[pd.DataFrame]:
    found: dict[str, dict[Any, Row]] = {name: {} for name in scene.compared}
    for key, result in results.items():
        if isinstance(key, tuple):
            found[key[0]][key[1]] = result
        elif isinstance(key, int):
            for value, rows in result.items():
                for name, row in zip(scene.compared, rows, strict=True):
                    found[name][value] = row
    word, extras = _plan(scene).options[_plan(scene).key].word, extras_of(scene)
    return [
        tabulate(word, name, sorted(rows), [rows[value] for value in sorted(rows)], extras)
        for name, rows in found.items()
        if rows
    ]


def _explored(scene: Scene, point: Results) -> dict[str, Any]:
    """The range stays as it is, though the value from which it was chosen does not."""
    plan = _plan(scene)
    value = point.get("value", point.get("real"))
    if value is None and point.get("x") is None:
        return {}
    if value is None:
        value = float(f"{min(max(point['x'], plan.first), plan.last):.4g}")
    value = round(value) if plan.declared.type is int else float(f"{value:.12g}")
    words = {plan.key: value, "sweep_from": plan.first, "sweep_to": plan.last, "panes": "explore"}
    if "scheme" in point:
        words["scheme"] = point["scheme"]
    if "n" in point and scene.sizing_for(scene.scheme).points_per_wavelength:
        words["n"] = int(point["n"])
    return words


def _drawn(scene: Scene, results: Results, column: str, caption: str) -> Drawn | None:
    plan, tables = _plan(scene), _tables(scene, results)
    if not tables:
        return None
    if not any(column in each for each in tables):  # every row so far has failed
        column = "error"
    now = complex(scene.settings[plan.key] or 0).real
    shown = plot.sweep(
        tables, column, current=scene.scheme, span=(plan.first, plan.last), label=plan.label,
        mark=now if plan.first < now < plan.last else None, theme=scene.theme,
    )  # fmt: skip
    data = [{"scheme": each.attrs["scheme"], **_plain_columns(each)} for each in tables]
    return Drawn(shown, caption + _doubts(plan, tables), data, details=_details(scene))


def _plain_columns(table: pd.DataFrame) -> dict[str, Any]:
    columns = {name: table[name].to_numpy() for name in table if name != "n"}
    columns |= {name: columns[name].astype(str) for name in ("warning", "reason")}
    return columns | {"n": table["n"].to_numpy(int, na_value=0)}


def _doubts(plan: Plan, tables: list[pd.DataFrame]) -> str:
    every = pd.concat([each[[each.attrs["parameter"], "verified", "reason"]] for each in tables])
    failed = every[every["reason"] != ""]
    text = ""
    if unverified := int((~every["verified"]).sum()) - len(failed):
        text += f" Unverified: {counted(unverified, 'point')} had no reference that converged."
    if len(failed):
        text += f" At {brief(failed.iloc[0, 0], 6)}: {failed['reason'].iloc[0]}"
    return text


def how_n_is_chosen(scene: Scene) -> str:
    sizing = scene.sizing_for(scene.scheme)
    if sizing.points_per_wavelength:
        return f"{brief(sizing.points_per_wavelength)} points per wavelength"
    return f"tolerance {sizing.tolerance:g}" if sizing.tolerance else f"N = {scene.n}"


def _details(scene: Scene) -> list[str]:
    plan = _plan(scene)
    return [
        f"{plan.label} from {brief(plan.first, 6)} to {brief(plan.last, 6)}",
        how_n_is_chosen(scene),
    ]


_ABOUT_ALL: dict[str, Any] = {
    "requires": 0,
    "click": _explored,
    "has_scheme": False,
    "has_n": False,
}
_ALIGNED: dict[str, Any] = {**_ABOUT_ALL, "left_border": 72}


@view("Sweep", _rows, ["sweep_quantity", "sweep_over", "sweep_from", "sweep_to"], **_ALIGNED)
def sweep(scene: Scene, results: Results) -> Drawn | None:
    caption = "Click to explore a value."
    roots, window = results.get("roots"), _peaked(scene)
    if roots is not None and window:
        values, are_all = sweep_jobs.near_peaks(roots, _step(scene))
        if not are_all or window.high < _plan(scene).last:
            caption += " Some sharp peaks may be missing: narrow the range."
        elif values and roots.is_drum:
            caption += " Each sharp peak is truly infinite."
        elif values:
            caption += " Sharp resonances have values of their own."
    return _drawn(scene, results, _plan(scene).quantity, caption)


@view("Error", _rows, **_ABOUT_ALL)
def race_along(scene: Scene, results: Results) -> Drawn | None:
    plan = _plan(scene)
    column, what = "error", scene.problem.quantity
    if plan.quantity not in OF_THE_SOLVE:
        column, what = f"{plan.quantity}_error", plan.quantities[plan.quantity].lower()
    return _drawn(scene, results, column, f"Of the {what}, with {how_n_is_chosen(scene)}.")


@view("Sweep", lambda _: {}, requires=0, general=True)
def nothing(scene: Scene, _: Results) -> Drawn:
    caption = "Choose a problem or a curve that has one, such as the ellipse."
    return Drawn(notice("There is no number here to sweep.", theme=scene.theme), caption, [])


# The resonances


def _cells(scene: Scene) -> Needs:
    searched = {kind: each for kind, each in windows(scene).items() if isinstance(each, Window)}
    return {
        (kind, number): job
        for kind, window in searched.items()
        for number, job in enumerate(sweep_jobs.cells(window))
    }


def _so_far(kind: str, window: Window | str | None, results: Results) -> Modes | None:
    if not isinstance(window, Window):
        return None
    keys = sorted(key for key in results if isinstance(key, tuple) and key[0] == kind)
    return listed(window, [results[key] for key in keys])


@view("Resonances", _cells, ["sweep_depth"], **_ALIGNED)
def resonances(scene: Scene, results: Results) -> Drawn:
    plan, searched = _plan(scene), windows(scene)
    true, spurious = (_so_far(kind, searched.get(kind), results) for kind in _KINDS)
    if true is None:
        return Drawn(notice("They were not sought.", theme=scene.theme), str(searched["true"]), [])
    caption = "The nearer one lies to the axis, the sharper is its peak."
    if true.is_drum:
        caption = "At a mode of the inside, this problem has no unique solution."
    elif spurious is not None:
        caption = "At each cross the inside has a hard mode, and only the equation is singular."
    elif not len(true) and len(results) > len(true.window.cells):
        caption = "None lies this near the axis, so there is no sharp peak. Look deeper."
    reached = min(each.window.high for each in (true, spurious) if each is not None)
    if reached < plan.last:
        caption += f" They were sought only up to ω = {brief(reached)}."
    shown = plot.resonances(true, spurious, span=(plan.first, plan.last), theme=scene.theme)
    data, doubts = [], []
    for kind, each in zip(_KINDS, (true, spurious), strict=True):
        if each is not None and len(each):
            data.append({"kind": kind, **{k: v.tolist() for k, v in each.table().items()}})
        doubts += each.warnings if each is not None else []
    if len(np.unique(true.wavenumbers.round(9))) < len(true):
        caption += " A double one counts twice."
    figures = {"found": str(len(true))}
    if len(true) and not true.is_drum:
        best = true.quality_factors.argmax()
        is_bound = -true.wavenumbers[best].imag <= true.errors[best] * abs(true.wavenumbers[best])
        figures["highest Q"] = "≥ " * bool(is_bound) + brief(true.quality_factors[best], 2)
    return Drawn(
        shown, " ".join([caption, *doubts[:1]]), data, figures, details=_details(scene)[:1]
    )
