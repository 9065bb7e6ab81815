"""A body of revolution, coloured by its density, as seen from one direction."""

from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.problems.axisymmetric import revolve, sum_modes
from nysapp.problems.base import observables_of
from nysapp.problems.observables import Section
from nysapp.studies.pictures import Grid
from nysapp.studies.solution import Solution

_ELEVATION = np.radians(28)
_ROWS = 380


@dataclass(frozen=True, eq=False)
class Surface:
    grid: Grid
    density: Array  # (rows, columns), NaN where the eye meets nothing
    shadow: Array  # from 0 in full light to 1
    limits: tuple[float, float]  # of the density over the whole surface


def surface(solution: Solution, turn: float) -> Surface:
    """Seen from the azimuth `turn`, in degrees. A quarter of a torus is cut away to show its
    section. Facets are painted from back to front, each with its own number as the colour."""
    curve, eye = solution.problem.boundary, np.radians(turn)
    if curve is None or not observables_of(solution.problem).find(Section):
        name = type(solution.problem).__name__
        raise InputError(f"{name} is no body of revolution: plot its field, or its density.")
    gap = np.pi / 4 if curve.closed else 0.0
    t = np.union1d(np.linspace(0, 2 * np.pi, 161 if curve.closed else 101), curve.joints)[:, None]
    points = curve.point(t)
    points = points - 0.5j * (points.imag.min() + points.imag.max())
    azimuths = eye + np.linspace(gap, 2 * np.pi - gap, 181)
    middle_t, middle_azimuths = (t[1:] + t[:-1]) / 2, (azimuths[1:] + azimuths[:-1]) / 2

    towards = revolve(np.exp(1j * np.array(_ELEVATION)), eye)
    right = np.array([-np.sin(eye), np.cos(eye), 0])
    up = np.cross(towards, right)
    x, y, depth = np.moveaxis(revolve(points, azimuths) @ np.c_[right, up, towards], -1, 0)
    width, height = 1.03 * np.abs(x).max(), 1.03 * np.abs(y).max()
    grid = Grid((-width, width, -height, height), _ROWS)
    pixels = np.stack([x + width, y + height], axis=-1) / grid.pixel
    corners = [pixels[:-1, :-1], pixels[1:, :-1], pixels[1:, 1:], pixels[:-1, 1:]]
    facets = np.concatenate(corners, axis=-1).reshape(-1, 8).tolist()

    canvas = Image.new("I", (grid.columns, grid.rows), -1)
    draw = ImageDraw.Draw(canvas)
    for facet in np.argsort((depth[1:, 1:] + depth[:-1, :-1]).ravel()).tolist():
        draw.polygon(facets[facet], fill=facet)
    seen = np.asarray(canvas)

    modes = solution.interpolate(middle_t)
    density = sum_modes(modes, middle_azimuths)
    everywhere = sum_modes(modes, np.linspace(0, 2 * np.pi, 181))
    normals = revolve(np.exp(1j * np.angle(curve.normal(middle_t))), middle_azimuths)
    light = (2 * towards + up - right) / np.sqrt(6)
    # The inside of the shell, seen through the cut, is darker.
    shadow = np.where(normals @ towards > -0.12, 0.35 * (1 - normals @ light), 0.6).clip(0, 0.6)
    shown = [np.append(each, np.nan).astype(np.float32)[seen] for each in (density, shadow)]
    return Surface(grid, shown[0], shown[1], (float(everywhere.min()), float(everywhere.max())))
