"""A view names the jobs it needs and draws their results. It does no numerics."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, ClassVar

from markupsafe import Markup

from nysapp.arrays import Array
from nysapp.compute.job import Job
from nysapp.style import style
from nysapp.ui.live_plot import Layer, LivePlot, lines
from nysapp.ui.scene import Scene

Needs = dict[Any, Job]
Results = Mapping[Hashable, Any]


@dataclass(frozen=True)
class Scale:
    """A colour bar, with its ticks from top to bottom."""

    palette: Sequence[str]
    ticks: Sequence[str]
    label: str


@dataclass(frozen=True)
class Notes:
    """The words around a plot, and its numbers. Legends go beside it, never over the data."""

    caption: str
    scale: Scale | None = None
    schemes: Sequence[str] = ()  # a legend of schemes, with
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)  # figures for each
    key: Sequence[tuple[str, str, str]] = ()  # text, marker, colour
    figures: Sequence[tuple[str, str]] = ()
    aside: Markup | None = None  # in place of all those
    data: Sequence[Mapping[str, Any]] = ()  # the blocks of its CSV file


class View(ABC):
    title: ClassVar[str]

    def __init__(self) -> None:
        self.plot = _prototype(type(self)).copy()

    @classmethod
    @abstractmethod
    def build(cls) -> LivePlot:
        """The plot with no data in it. This runs once; each visitor gets a copy."""

    @classmethod
    def controls(cls, scene: Scene) -> tuple[str, ...] | None:
        """The words whose controls show in this pane's header; None for all that it has."""
        return None

    @classmethod
    @abstractmethod
    def needs(cls, scene: Scene) -> Needs: ...

    @classmethod
    def stand_in(cls, key: Any, failure: str) -> Any:
        """What to draw in place of the result of a job that failed, if anything."""
        return None

    @abstractmethod
    def draw(self, scene: Scene, results: Results) -> Notes | None:
        """Draw the results so far, by the keys of `needs`; None if they are too few to draw."""


@cache
def _prototype(kind: type[View]) -> LivePlot:
    return kind.build()


def scheme_lines() -> Layer:
    return lines(per_item={"line_color": "colour", "line_dash": "dash", "line_width": "width"})


def show_scheme_lines(
    plot: LivePlot, curves: Mapping[str, tuple[Array | Sequence, Array | Sequence]], current: str
) -> None:
    """One line for each scheme in the layer "lines", the current one heavier."""
    plot.show(
        "lines",
        xs=[x for x, _ in curves.values()],
        ys=[y for _, y in curves.values()],
        scheme=list(curves),
        colour=[style(name).colour for name in curves],
        dash=[style(name).dash for name in curves],
        width=[3.0 if name == current else 1.6 for name in curves],
    )
