"""The built-in curves, and the ways to bring your own."""

from nysapp.geometry.airfoil import karman_trefftz, naca
from nysapp.geometry.arc import arc, polyline, segment
from nysapp.geometry.cornered import teardrop
from nysapp.geometry.curve import Curve
from nysapp.geometry.gallery import CURVES, cavity, circle, drum, ellipse, kite, starfish, wedge
from nysapp.geometry.grading import graded
from nysapp.geometry.polygon import l_shape, polygon, square
from nysapp.outlines.drawing import control_points, through_points
from nysapp.outlines.files import from_file, from_text, list_outlines, outlines
from nysapp.outlines.fitting import Fit, fit_points, from_points, rounded
from nysapp.outlines.formula import from_formula
from nysapp.outlines.reading import read_points

__all__ = [
    "CURVES",
    "Curve",
    "Fit",
    "arc",
    "cavity",
    "circle",
    "control_points",
    "drum",
    "ellipse",
    "fit_points",
    "from_file",
    "from_formula",
    "from_points",
    "from_text",
    "graded",
    "karman_trefftz",
    "kite",
    "l_shape",
    "list_outlines",
    "naca",
    "outlines",
    "polygon",
    "polyline",
    "read_points",
    "rounded",
    "segment",
    "square",
    "starfish",
    "teardrop",
    "through_points",
    "wedge",
]
