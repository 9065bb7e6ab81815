"""The dashboard, with a slider and a pane of your own.

To see it: panel serve examples/own_pane.py
"""

import holoviews as hv
import numpy as np
import panel as pn

import nysapp as ny


def on_a_ring(solution, radius):
    if solution is None or not solution.problem.has_far_field:
        return hv.Curve([], "degrees", "|u|").opts(responsive=True)
    angles = np.linspace(0, 2 * np.pi, 361)
    wave = solution.field(radius * np.c_[np.cos(angles), np.sin(angles)])
    return hv.Curve((np.degrees(angles), abs(wave)), "degrees", "|u|").opts(responsive=True)


board = ny.Dashboard(curve="kite", wavenumber=5, n=200)
radius = pn.widgets.FloatSlider(label="Ring radius", start=2.5, end=10, value=3, width=200)
board.sidebar.append(radius)
board.add_pane("Scattered wave on a ring", pn.bind(on_a_ring, board.param.solution, radius))
board.servable()
