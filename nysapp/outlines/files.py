"""A file of any format that holds outlines. Its content tells the format, whatever its name."""

import os
import re

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError
from nysapp.geometry.boundary import MAX_OBSTACLES
from nysapp.geometry.curve import Curve
from nysapp.outlines import dxf, gmsh, maps, reading, svg
from nysapp.outlines.fitting import Fit, announce, fit_outline
from nysapp.outlines.loops import Drawing
from nysapp.outlines.reading import read_bytes
from nysapp.outlines.segments import Outline
from nysapp.text import counted, place

_DXF = re.compile(r"\s*(?:999\s*\n[^\n]*\n\s*)*0\s*\n\s*section\s", re.IGNORECASE)


def from_file(path: str | os.PathLike[str], smoothing: float = 0) -> Curve:
    """The largest outline in a table of points, an airfoil file, GeoJSON, WKT, SVG, DXF or .geo."""
    fit = fit_file(read_bytes(path), smoothing)
    announce(fit.warnings)
    return fit.curve


def from_text(data: str | bytes, smoothing: float = 0) -> Curve:
    """As `from_file`, for a file's text or its bytes."""
    fit = fit_file(data, smoothing)
    announce(fit.warnings)
    return fit.curve


def outlines(path: str | os.PathLike[str], smoothing: float = 0) -> list[Curve]:
    """Every outer outline in the file, the largest first."""
    found, warnings = read_outlines(read_bytes(path))
    fits = [fit_outline(each, smoothing) for each in found]
    announce([*warnings, *(text for fit in fits for text in fit.warnings)])
    return [fit.curve for fit in fits]


def fit_file(data: str | bytes, smoothing: float = 0) -> Fit:
    outline, warnings = largest_outline(data)
    return fit_outline(outline, smoothing).warning_of(warnings)


def largest_outline(data: str | bytes) -> tuple[Outline, list[str]]:
    found, warnings = read_outlines(data)
    return found[0], warnings + _left_out(found, "ny.curves.outlines gives them all")


def obstacles_in(data: str | bytes) -> tuple[list[Outline], list[str]]:
    """All the outer outlines if they can be obstacles together, and else the largest."""
    found, warnings = read_outlines(data)
    if len(found) > MAX_OBSTACLES:
        return found[:1], warnings + _left_out(found, f"keep to {MAX_OBSTACLES} to have them all")
    rings = [shapely.LineString(as_xy(np.r_[each.polygon, each.polygon[0]])) for each in found]
    if np.not_equal(*shapely.STRtree(rings).query(rings, "intersects")).any():
        return found[:1], warnings + _left_out(found, "some touch, so part them to have them all")
    return found, warnings


def _left_out(found: list[Outline], remedy: str) -> list[str]:
    if len(found) == 1:
        return []
    at = place(found[1].polygon[0], float(np.abs(np.diff(found[1].polygon)).sum()) or 1.0)
    return [
        f"Took the largest of {len(found):,} outlines, and left out "
        f"{counted(len(found) - 1, 'other')}, the next at {at}: {remedy}."
    ]


def read_outlines(data: str | bytes) -> tuple[list[Outline], list[str]]:
    """The outer outlines, the largest first, and warnings of all that was left out or changed."""
    drawing, geographic = _drawing(data)
    found, warnings = drawing.outer()
    if geographic and _like_degrees(found[0].polygon):
        latitude = float(found[0].polygon.imag.mean())
        warnings.append(
            "The coordinates look like degrees, and were kept as they are. At this latitude that "
            f"stretches the shape {1 / max(np.cos(np.radians(latitude)), 1e-3):.3g} times from "
            "east to west: "
            "project it for its true form."
        )
    return found, warnings


def _drawing(data: str | bytes) -> tuple[Drawing, bool]:
    """And whether it may be a map."""
    if isinstance(data, bytes) and data.startswith(dxf.BINARY) and len(data) <= reading.MAX_BYTES:
        return dxf.read_dxf(data), False
    text = reading.as_text(data)
    start = text.lstrip()[:200]
    if start.startswith("<") and re.match(r"<[?!a-zA-Z]", start):
        return svg.read_svg(text), False
    if re.match(r'\[?\s*\{\s*"', start) or re.search(r'"coordinates"\s*:', text):
        return maps.read_geojson(text), True
    if _DXF.match(text):
        return dxf.read_dxf(text), False
    if gmsh.ENTITY.search(text):
        return gmsh.read_geo(text), False
    if re.search(r"(?i)polygon|line(?:string|arring)|circularstring", text) and maps.WKT.search(
        text
    ):
        return maps.read_wkt(text), True
    table = reading.read_table(text)
    if len(table.bodies) == 1 and len(table.bodies[0]) < 3:
        raise InputError(
            f"A closed curve needs 3 different points, not {len(table.bodies[0])}: add more."
        )
    return Drawing([Outline(z) for z in table.bodies], list(table.warnings)), table.geographic


def _like_degrees(z: Array) -> bool:
    """On the globe, and neither in round numbers nor about the origin, as a sketch is."""
    on_globe = np.abs(z.real).max() <= 180 and np.abs(z.imag).max() <= 90
    size = np.hypot(np.ptp(z.real), np.ptp(z.imag))
    away = np.abs(z).min() > size / 2 and abs(z.mean()) > size
    return bool(on_globe and (away or (size > 10 and np.abs(z - z.round(2)).max() > 1e-9)))
