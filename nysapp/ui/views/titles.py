"""An exported figure leaves the page behind, so its title names all that it was computed from."""

import textwrap
from collections.abc import Iterator

from nysapp.geometry import obstacles
from nysapp.problems import catalog
from nysapp.text import brief, counted
from nysapp.ui.scene import Scene
from nysapp.ui.views.base import Drawn, View

_SYMBOLS = {"wavenumber": "ω", "coupling": "η", "impedance": "λ"}
_LINE, _LONGEST_TEXT = 110, 60  # characters


def title(view: View, scene: Scene, drawn: Drawn) -> str:
    """The pane and its discretisation, and under them the problem."""
    if view.general:
        return view.title
    details = list(drawn.details)
    if view.has_scheme:
        details.append(scene.schemes[drawn.scheme or scene.scheme].label)
    if view.has_n:
        details.append(f"N = {drawn.n or scene.n}")
    if view.has_mode and scene.problem.operator.batch:
        details.append(f"mode {scene.mode}")
    problem = [catalog.title(scene.words["problem"]), *_settings(scene)]
    return f"{view.title}: {_lines(details)}\n{_lines(problem)}"


def _lines(parts: list[str]) -> str:
    unbroken = (part.replace(" ", "\xa0") for part in parts)
    return textwrap.fill(" · ".join(unbroken), _LINE, break_on_hyphens=False).replace(" ·\n", "\n")


def _settings(scene: Scene) -> Iterator[str]:
    """Those that define the problem: the curve's first, as the sidebar has them."""
    for word, value in scene.words.items():
        if word not in scene.relevant:
            continue
        if word in ("curve", "material", "formula", "source") and value:
            yield value if len(value) <= _LONGEST_TEXT else f"{value[:_LONGEST_TEXT]}…"
        elif word == "corners":
            yield f"{value} corners"
        elif word == "obstacles" and value:
            yield counted(len(obstacles.entries(value)), "further obstacle")
        elif word == "angle":
            yield f"direction {brief(value, 6)}°"
        elif word == "coupling" and value is None:
            usual = getattr(scene.problem.operator, "coupling", None)
            yield "the default η" if usual is None else f"η = {brief(usual, 4)}"
        elif isinstance(value, int | float | complex):
            figures = 8 if word == "wavenumber" else 4  # a resonance is sharp
            yield f"{_SYMBOLS.get(word, word)} = {brief(value, figures)}"
