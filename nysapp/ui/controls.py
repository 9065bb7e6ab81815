"""The controls, described from the State's declarations. assets/controls.html draws them."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import param

from nysapp.quadrature import SCHEMES
from nysapp.studies.convergence import LADDER
from nysapp.text import brief
from nysapp.ui.reconcile import unit_of
from nysapp.ui.scene import Scene
from nysapp.ui.state import WORDS, State
from nysapp.ui.words import as_text

# Sliders stop at round values, which a whole class then shares in the cache.
_STOPS: dict[str, Collection[float]] = {
    "wavenumber": (
        *(0.001, 0.01, 0.1, 0.3, 0.5, 1, 1.5, 2, 2.8, 4, 5, 7, 10, 14, 20, 28, 40, 50, 70),
        *(100, 140, 200, 280, 400, 500),
    ),
    "angle": range(0, 360, 5),
    "n": sorted({*LADDER, 50, 70, 100, 130, 200, 270, 380, 540, 760, 1000, 1650, 2000, 3000, 4000}),
    "smoothing": [k / 20 for k in range(21)],
    "turn": range(0, 360, 10),
}


@dataclass(frozen=True)
class Control:
    word: str
    label: str
    tooltip: str
    options: dict[str, str]  # word → text; empty for a number
    stops: list[float]


def _describe(word: str) -> Control:
    declared = State.param[word]
    names = declared.names if isinstance(declared, param.Selector) else {}
    options = {value: text for text, value in names.items()}
    return Control(word, declared.label, declared.doc, options, list(_STOPS.get(word, ())))


CONTROLS = {word: _describe(word) for word in WORDS if word != "points"}


def _each_reason_once(refused: dict[str, str]) -> str:
    groups: dict[str, list[str]] = {}
    for name, why in refused.items():
        scheme = SCHEMES[name]
        groups.setdefault(why.removeprefix(scheme.label), []).append(scheme.family)
    sentences = []
    for reason, families in groups.items():
        *others, last = dict.fromkeys(families)
        sentences.append((f"Each of {', '.join(others)} and " if others else "") + last + reason)
    return " ".join(f"{sentence}." for sentence in sentences)


def control_states(scene: Scene, in_panes: Collection[str]) -> dict[str, dict[str, Any]]:
    """For each control: its value, whether it shows, its note, and its refused options."""
    problem, words = scene.problem, scene.words
    shown = {"problem", "scheme", "n", "compare", "tab", "theme", *in_panes}
    shown.update(["mode"] * bool(problem.operator.batch))
    shown.update(scene.relevant)
    shown.update(["tolerance"] * SCHEMES[scene.scheme].adaptive)
    shown.difference_update(["smoothing"] * (words["corners"] == "sharp"))
    if scene.panes == "advice":  # it tries every scheme and N
        shown -= {"scheme", "n", "tolerance", "mode", "compare"}
    states = {word: {"value": as_text(words[word]), "shown": word in shown} for word in CONTROLS}
    refused = {
        name: why for name, each in SCHEMES.items() if (why := each.refusal(problem.operator))
    }
    states["scheme"] |= {"refused": refused, "note": SCHEMES[scene.scheme].summary}
    states["compare"] |= {"refused": refused, "note": _each_reason_once(refused)}
    states["n"]["value"] = str(scene.n)
    states["wavenumber"]["unit"] = unit_of(scene.shape)
    if words["points"] is None:
        states["curve"]["refused"] = {"uploaded": "Upload some points first"}
    if scene.shape and words["curve"] == "uploaded":
        name, count = words["source"][:60] or "Pasted", len(words["points"].xy)
        states["curve"]["note"] = (
            f"{name}: {count:,} points, fitted to {brief(scene.shape.deviation, 2)}"
        )
    same = {scene.scheme: "This scheme is on show already"}
    states["beside"] |= {"refused": refused | same, "value": scene.beside or "none"}
    states["target"]["value"] = str(scene.target)
    states["n"] |= {"range": [SCHEMES[scene.scheme].min_n_for(problem.operator), scene.max_n]}
    across, density = problem.wavelengths_across, problem.points_per_wavelength(scene.n)
    if across and density:
        states["wavenumber"]["note"] = f"{brief(across, 2)} wavelengths across"
        states["wavelengths"]["value"] = f"{across:.3g}"
        states["n"]["note"] = f"{brief(density)} points per wavelength"
    if not problem.has_incident_wave:
        states["wave"]["refused"] = {"total": "This problem has no incident wave to add"}
        if words["wave"] == "total":
            states["wave"]["value"] = "scattered"
    return states
