"""A view names the jobs that it needs, and turns their results into a picture and its words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cachetools import LRUCache

from nysapp.compute.job import Job
from nysapp.studies.readings import Reading
from nysapp.ui.address import as_text
from nysapp.ui.memory import untie
from nysapp.ui.scene import Scene

Needs = dict[Any, Job]
Results = Mapping[Any, Any]
_UNSEEN = ("tab", "panes", "lesson", "step", "answer", "look", "zoom", "points")  # by any `draw`
_finished: LRUCache = LRUCache(96)  # a class asks for the same pictures again and again


@dataclass(frozen=True, eq=False)
class Drawn:
    picture: Any  # from `ny.plot`; its labels make the legend
    caption: str
    data: Sequence[Mapping[str, Any]]  # the blocks of its CSV file
    figures: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by the legend's labels
    aside: Callable[[Scene], str] | None = None  # in place of the legend
    details: Sequence[str] = ()  # what else it shows, for an exported figure's title
    scheme: str | None = None  # that it was computed with, where that is not the scene's
    n: int | None = None  # likewise

    def __post_init__(self) -> None:
        untie(self.picture)

    @property
    def has_many_figures(self) -> bool:
        """Whether they must be set small, as the fluxes of several curves are."""
        return len(self.figures) > 4 or any(len(each) > 18 for each in self.figures.values())


@dataclass(frozen=True, eq=False)
class View:
    name: str
    draw: Callable[[Scene, Results], Drawn | None]  # from the results so far, by their keys
    title: str
    needs: Callable[[Scene], Needs]
    controls: Sequence[str] = ()  # in the pane's header
    requires: int = 1  # how many of the needs, from the first, must have come
    zooms: bool = False
    general: bool = False  # whether it is the same for every problem and N
    has_scheme: bool = True  # whether it is about one scheme, which its title then names
    has_n: bool = True  # likewise about one N
    has_mode: bool = False  # likewise about one azimuthal mode, on a body of revolution
    left_border: int = 8  # the fewest pixels; panes that share an axis align by it
    click: Callable[[Scene, Results], dict[str, Any]] | None = None  # gives the words to set

    def drawn(self, scene: Scene, results: Results, complete: bool) -> Drawn | None:
        if not complete:
            return self.draw(scene, results)
        words = (as_text(value) for word, value in scene.settings.items() if word not in _UNSEEN)
        key = (self, scene.case, scene.compared, scene.max_n, scene.shape, scene.crossing, *words)
        _finished[key] = found = _finished.get(key) or self.draw(scene, results)
        return found


def reading_figures(readings: Mapping[str, Reading], most: int) -> dict[str, str]:
    """Only right digits. What is exactly zero, as a lossless obstacle's absorption, is left out."""
    return {
        name: reading.text(most, typeset=True)
        for name, reading in readings.items()
        if reading.value or reading.margin
    }


def view(*arguments: Any, **options: Any) -> Callable[[Callable], View]:
    """Makes a `draw` function a View of its name."""
    return lambda draw: View(draw.__name__, draw, *arguments, **options)
