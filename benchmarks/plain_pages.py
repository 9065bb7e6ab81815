"""A page that ours is measured against. Run as: python plain_pages.py PORT.

/dynamic is the usual way to write this app: a widget, and a DynamicMap for each of the same four
panes, drawing the same results from a dictionary.
"""

import sys
from functools import cache

import holoviews as hv
import numpy as np
import panel as pn

import nysapp as ny
from nysapp.studies.pictures import Grid, field_picture, pattern

hv.extension("bokeh")
PROBLEM = ny.Scattering(ny.curves.starfish(), 28)
SCHEMES = ["kapur-rokhlin-6", "alpert-6", "alpert-10", "modified-gauss", "kress"]
SIZES = [320, 230]
GRID = Grid((-2.2, 2.2, -0.79, 0.79), 220)
SWEEP = ny.convergence(PROBLEM, SCHEMES)
SIZE = {"width": 520, "height": 280}


@cache
def results(n):
    solution = ny.solve(PROBLEM, "alpert-10", n)
    spectra = [ny.spectrum(PROBLEM, name, n).eigenvalues for name in ("kress", "alpert-10")]
    return solution, field_picture(solution, GRID), spectra, pattern(solution)


def wave(n):
    solution, picture, *_ = results(n)
    left, right, bottom, top = GRID.box
    outline = PROBLEM.curve.outline()
    image = hv.Image(picture.total.real[::-1], bounds=(left, bottom, right, top)).opts(
        cmap="RdBu_r"
    )
    return (image * hv.Path([(outline.real, outline.imag)]) * hv.Points(solution.points)).opts(
        **SIZE
    )


def errors(n):
    layers = [
        kind(rows, "n", "error", label=name)
        for name, rows in SWEEP.groupby("scheme")
        for kind in (hv.Curve, hv.Scatter)
    ]
    current = hv.Scatter([(n, results(n)[0].error)], "n", "error")
    return hv.Overlay([*layers, current]).opts(logx=True, logy=True, **SIZE)


def eigenvalues(n):
    return hv.Overlay([hv.Points((z.real, z.imag), ["re", "im"]) for z in results(n)[2]]).opts(
        **SIZE
    )


def far_field(n):
    lobes = [
        abs(each.values) * np.exp(1j * each.angles) for each in (results(n)[3], results(320)[3])
    ]
    return hv.Overlay([hv.Curve((z.real, z.imag), "u", "v") for z in lobes]).opts(**SIZE)


def dynamic():
    size = pn.widgets.Select(label="N", options=SIZES)
    panes = [hv.DynamicMap(pn.bind(pane, size)) for pane in (wave, errors, eigenvalues, far_field)]
    return pn.Column(size, pn.GridBox(*panes, ncols=2))


if __name__ == "__main__":
    for n in SIZES:
        errors(n)
    pages = {"dynamic": dynamic}
    pn.serve(pages, int(sys.argv[1]), "127.0.0.1", f"127.0.0.1:{sys.argv[1]}", show=False)
