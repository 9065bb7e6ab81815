"""Values along the curve: the density and its series, an eigenvector, and a 1D solution."""

from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.plot.layers import Dimension, Layer, dots, line, picture, strokes
from nysapp.plot.style import GREY, colours, style
from nysapp.problems.base import observables_of
from nysapp.problems.observables import Flow
from nysapp.studies import anatomy, pictures
from nysapp.studies.pictures import Profile
from nysapp.studies.solution import Solution
from nysapp.studies.truth import truth

_TICKS = [(k * np.pi / 2, text) for k, text in enumerate(["0", "π/2", "π", "3π/2", "2π"])]
_NODES_SHOWN = 60


def _along_t(up: Dimension, layers: list[Layer], limits: tuple, theme: str, **frame: Any) -> Any:
    box = -0.05, 2 * np.pi + 0.05, *limits
    return picture((("t", "t"), up), layers, box, theme, show_grid=True, xticks=_TICKS, **frame)


def density(solution: Solution, mode: int = 0, *, theme: str = "light") -> Any:
    """The unknown at the nodes."""
    t, values = solution.nodes, np.atleast_2d(solution.density)[mode]
    colour, reach = style(solution.scheme, theme).colour, 1.08 * np.abs(values).max() or 1
    further_curves = solution.interpolant.weighted.mesh.starts[1:]  # no line joins one to the next
    t, values = np.insert(t, further_curves, np.nan), np.insert(values, further_curves, 0)
    is_velocity = solution.density.ndim > 1 and observables_of(solution.problem).find(Flow)
    label = "x component" if is_velocity else "real part"
    layers = [line("real", t + 1j * values.real, colour, 2, label=label, values={})]
    if np.iscomplexobj(values):
        layers.insert(0, line("imaginary", t + 1j * values.imag, GREY, label="imaginary part"))
    return _along_t(("density", "σ(t)"), layers, (-reach, reach), theme)


def decay(
    solution: Solution, mode: int = 0, *, theme: str = "light", series: anatomy.Decay | None = None
) -> Any:
    """The sizes of the density's coefficients, relative to the largest."""
    series = series or anatomy.decay(solution, mode)
    index, colour = np.arange(len(series.sizes)), style(solution.scheme, theme).colour
    across = "Legendre degree, worst panel" if series.basis == "Legendre" else "Fourier frequency"
    layer = dots("sizes", index + 1j * series.sizes.clip(2e-18), colour, 4.5, values={})
    axes = ("index", across), ("size", "coefficient")
    box = -0.02 * len(index), 1.02 * index[-1], 1e-18, 5
    return picture(axes, [layer], box, theme, logy=True, show_grid=True)


def eigenvector(found: anatomy.Eigenvector, scheme: str, *, theme: str = "light") -> Any:
    """Its real part: all of a smooth one, and of one that alternates, the nodes round its peak."""
    n, colour = len(found.values), style(scheme, theme).colour
    z = np.arange(n) + 1j * found.values.real
    count = min(_NODES_SHOWN, n) if found.alternation > 0.5 else n
    first = np.clip(np.abs(found.values).argmax() - count // 2, 0, n - count)
    layers = [line("path", z, colours(theme).faint, 1), dots("values", z, colour, values={})]
    axes = ("node", "node j"), ("value", "real part")
    return picture(axes, layers, (first - 1, first + count, -1.1, 1.1), theme)


def profile(solution: Solution, *, theme: str = "light", sampled: Profile | None = None) -> Any:
    """A 1D solution's real part at its nodes and between them, over the truth."""
    found = sampled or pictures.profile(solution, truth(solution.problem))
    look, size = style(solution.scheme, theme), 6 if solution.n <= 160 else 3.5
    known = "exact" if solution.problem.truth else "reference"
    at_nodes = np.ravel(solution.nodes + 1j * solution.density.real)

    def graph(values: Array) -> Array:
        """A system has a line for each unknown."""
        return strokes(np.atleast_2d(found.t + 1j * values.real))[:-1]

    layers = [
        line("exact", graph(found.exact), colours(theme).ink, 1, label=known),
        line("scheme", graph(found.values), look.colour),
        dots("nodes", at_nodes, look.colour, size, label=look.label, values={}),
    ]
    reach = 1.1 * np.abs([found.values, found.exact]).max() or 1
    return _along_t(("u", "u(t)"), layers, (-reach, reach), theme)


def pointwise_error(
    solution: Solution, *, theme: str = "light", sampled: Profile | None = None
) -> Any:
    """A 1D solution's error where it is measured."""
    found = sampled or pictures.profile(solution, truth(solution.problem))
    top = max(found.errors.max(), 1e-15)
    bottom = max(top / 1e4, 1e-17)  # zeros of the error rest on the axis
    z, colour = found.probes + 1j * found.errors.clip(bottom), style(solution.scheme, theme).colour
    marks = dots("errors", z, colour, 4, values={("measured", "measured"): found.errors})
    layers = [marks.telling(("t", "@t"), ("relative error", "@measured"))]
    return _along_t(("error", "relative error"), layers, (bottom / 1.3, 4 * top), theme, logy=True)
