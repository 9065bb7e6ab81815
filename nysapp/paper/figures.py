"""The paper's figures: pictures of `ny.plot`, laid out in a Figure that pyplot never sees."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from nysapp import plot
from nysapp.arrays import Array
from nysapp.export.report import FAINT, INK, MUTED, laid_out
from nysapp.paper.experiments import GAUSS, KAPUR_ROKHLIN, KRESS
from nysapp.plot.layers import dots, line, picture, strokes
from nysapp.plot.style import YELLOW, style
from nysapp.studies.layout import Layout
from nysapp.studies.surface import Surface


def _part(table: pd.DataFrame, name: str) -> Array:
    """The rows of one part as complex points, from the two columns that come last."""
    return np.asarray(table[table["part"] == name].iloc[:, -2:].to_numpy() @ [1, 1j])


def _spectra(table: pd.DataFrame) -> dict[str, Array]:
    groups = table.groupby("scheme", sort=False)
    return {str(name): rows[["real", "imag"]].to_numpy() @ [1, 1j] for name, rows in groups}


def nodes(table: pd.DataFrame, layouts: Mapping[str, Layout]) -> Figure:
    none, close = np.empty(0), (-0.62, 0.62, -0.62, 0.62)
    even, panels = (
        plot.boundary(replace(layouts[name], sources=none, test_points=none), name, close)
        for name in (KRESS, GAUSS)
    )
    test = plot.boundary(replace(layouts[KRESS], nodes=none), KRESS)
    titles = "(a) Equispaced nodes", "(b) Gauss–Legendre panels", "(c) The Helmholtz test"
    return laid_out(dict(zip(titles, (even, panels, test), strict=True)), 4.2, 3)


def alpert_rule(table: pd.DataFrame) -> Figure:
    tips, colour = table[["x", "weight"]].to_numpy() @ [1, 1j], style("alpert-10").colour
    layers = [
        line("stems", strokes(np.c_[tips.real, tips]), FAINT),
        dots("rule", _part(table, "correction"), colour, 12, "star", label="Correction nodes"),
        dots("rule", _part(table, "kept"), INK, 8, label="Grid nodes kept"),
        dots("rule", _part(table, "dropped"), None, 8, edge=MUTED, label="Grid nodes dropped"),
    ]
    box = -0.03, 1.03, -0.06 * tips.imag.max(), 1.08 * tips.imag.max()
    return laid_out({"": picture((("x", "x"), ("weight", "Weight")), layers, box, "light")}, 2.8)


def errors(table: pd.DataFrame, per_wavelength: float | None = None) -> Figure:
    """`per_wavelength` is the points per wavelength that each node gives, for a second axis."""
    figure, sizes = (
        laid_out({"": plot.convergence(table, slopes=False)}, 5.4),
        np.unique(table["n"]),
    )
    (axes,) = figure.axes
    axes.set_xticks(sizes, [str(n) for n in sizes])
    axes.minorticks_off()
    if scale := per_wavelength:
        there_and_back = partial(np.multiply, scale), partial(np.multiply, 1 / scale)
        top = axes.secondary_xaxis("top", there_and_back)
        narrow = sizes[-1] < 10 * sizes[0]
        top.xaxis.set_major_locator(LogLocator(subs=(1, 1.5, 3, 4, 6, 8) if narrow else (1, 2, 5)))
        top.xaxis.set_major_formatter("{x:g}")
        top.xaxis.set_minor_locator(NullLocator())
        top.set_xlabel("points per wavelength")
    return figure


def magnitudes(table: pd.DataFrame) -> Figure:
    return laid_out({"(a) Magnitudes": plot.magnitudes(_spectra(table))}, 4.4)


def plane(table: pd.DataFrame) -> Figure:
    spectra, name = _spectra(table), KAPUR_ROKHLIN[-1]
    both = plot.spectrum({name: spectra[name]}, baseline={KRESS: spectra[KRESS]})
    figure = laid_out({"(b) In the complex plane": both, "(c) Near the origin": both}, 5.4, 2)
    for axes, half in zip(figure.axes, (1.05 * np.abs(spectra[name]).max(), 1.5), strict=True):
        axes.set(xlim=(-half, half), ylim=(-half, half))
    return figure


def bodies(table: pd.DataFrame, surfaces: Mapping[str, Surface]) -> Figure:
    pictures = {}
    for letter, (body, rows) in zip("ab", table.groupby("body", sort=False), strict=True):
        layers = [
            line("axis", np.array([-9j, 9j]), MUTED, 1, "dashdot", label="Axis"),
            line("curve", _part(rows, "curve"), INK, 2, label="Generating curve"),
            dots("marks", _part(rows, "charge"), YELLOW, 14, "star", edge=INK, label="Charges"),
            dots(
                "marks",
                _part(rows, "test point"),
                None,
                5,
                "diamond",
                edge=INK,
                label="Test points",
            ),
        ]
        section = picture(
            (("r", "r"), ("z", "z")), layers, (-0.4, 3.4, -2, 2.3), "light", equal=True
        )
        pictures[f"({letter}) {str(body).replace('-', ' ').capitalize()}"] = section
        pictures[f"({letter}) Mode 0 of its density"] = plot.surface(surfaces[str(body)])
    return laid_out(pictures, 8, 2)
