"""GeoJSON (RFC 7946) and well-known text, both read by Shapely. Their sides are straight."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.outlines import date_line
from nysapp.outlines.loops import Drawing, Stroke, check_outline_count
from nysapp.outlines.segments import Outline, check_count, lines
from nysapp.text import json_depth

MAX_NESTING = 30
_DEEPEST_JSON = 100  # with room for the coordinates and the properties
_KINDS = ("Point", "LineString", "Polygon")
_TYPES = {name.lower(): name for kind in _KINDS for name in (kind, f"Multi{kind}")}
WKT = re.compile(
    r"\b(?:multi)?(?:polygon|linestring|linearring|point|geometrycollection|curvepolygon|"
    r"circularstring|compoundcurve|surface)\s*+(?:zm|z|m)?\s*+(?:\(|empty\b)",
    re.IGNORECASE,
)


def read_geojson(text: str) -> Drawing:
    text = re.sub(r"(?m)^```.*", "", text)  # as it is copied from Markdown
    if json_depth(text) > _DEEPEST_JSON:
        raise _too_deep()
    try:
        whole = json.loads(text, object_pairs_hook=lambda pairs: {k.lower(): v for k, v in pairs})
    except json.JSONDecodeError as error:
        raise InputError(
            f"The GeoJSON is damaged at line {error.lineno} ({error.msg.lower()}): mend that line."
        ) from None
    except ValueError:
        raise InputError("The GeoJSON has a number of thousands of digits: shorten it.") from None
    geometries = list(_geometries(whole, 0))
    check_count(len(geometries))
    shapes = []
    for number, each in enumerate(geometries, start=1):
        try:
            with np.errstate(all="ignore"):
                shapes.append(shapely.geometry.shape(each))
        except (ShapelyError, ValueError, TypeError, LookupError, AttributeError, OverflowError):
            raise InputError(
                f"Geometry {number} of the GeoJSON, a {each['type']}, has faulty coordinates: give "
                "lists of [x, y], nested as its type requires, and four or more for each ring."
            ) from None
    return _drawing(shapes, in_degrees=True)


def _geometries(node: Any, depth: int) -> Iterator[dict[str, Any]]:
    if depth > MAX_NESTING:
        raise _too_deep()
    if isinstance(node, list):
        for each in node:
            yield from _geometries(each, depth + 1)
    elif isinstance(node, dict):
        kind = str(node.get("type")).lower()
        members = next((key for key in ("features", "geometry", "geometries") if key in node), None)
        if kind in _TYPES:
            yield {"type": _TYPES[kind], "coordinates": node.get("coordinates")}
        elif members:
            yield from _geometries(node[members], depth + 1)
        else:
            raise InputError(
                f"The JSON has the type {quoted(node.get('type'))}, which holds no outline: save "
                "it as GeoJSON with a Polygon."
            )


def read_wkt(text: str) -> Drawing:
    """Every geometry in the text, so that EWKT and a table with a column of them work too."""
    check_count(len(WKT.findall(text)))
    shapes, at = [], 0
    brackets = re.compile(r"[()]")
    while found := WKT.search(text, at):
        depth, at = found[0].count("("), found.end()
        while depth and (bracket := brackets.search(text, at)):
            depth, at = depth + (1 if bracket[0] == "(" else -1), bracket.end()
            if depth > MAX_NESTING:
                raise _too_deep()
        # GEOS cuts its message short, and might do so within a character of several bytes.
        geometry = text[found.start() : at].encode("ascii", errors="replace").decode()
        try:
            with np.errstate(all="ignore"):
                shapes.append(shapely.from_wkt(geometry, on_invalid="raise"))
            if re.search("curve|circular|surface", geometry, re.IGNORECASE):
                raise NotImplementedError
        except (ShapelyError, NotImplementedError) as error:
            cause = str(error).rpartition("Exception: ")[2].strip()[:80] or "it has curved sides"
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(
                f"The WKT on line {line} cannot be read ({' '.join(cause.split())}): write it as "
                "POLYGON ((x y, x y, …)), with the first point again at the end."
            ) from None
    return _drawing(shapes, in_degrees=bool(re.search(r"(?i)srid=4326\b", text)))


def _too_deep() -> InputError:
    return InputError(
        f"The file nests more than {MAX_NESTING} levels deep: flatten its collections."
    )


def _drawing(shapes: list[Any], in_degrees: bool) -> Drawing:
    parts = np.array(shapes, dtype=object)
    check_count(len(parts) + shapely.get_num_coordinates(parts).sum(initial=0) if shapes else 0)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    if not (np.abs(shapely.get_coordinates(parts)) < 1e15).all():
        raise InputError("The map has a coordinate past 1e15, or not finite: correct it.")
    drawing, strokes = Drawing(), list[Stroke]()
    check_outline_count(int((shapely.get_dimensions(parts) == 2).sum()))
    paths = _paths(parts)
    if (cut := date_line.cut_meridian(paths, in_degrees)) is not None:
        paths = _paths(_across_the_date_line(parts, cut))
        drawing.warnings.append(date_line.WARNING)
    for z in paths:
        if z[0] == z[-1]:
            drawing.outlines.append(Outline(z[:-1], "l" * (len(z) - 1)))
        else:
            strokes.append(lines(z.tolist()))
    drawing.join(strokes)
    return drawing


def _paths(parts: Array) -> list[Array]:
    """The complex points of each ring and each line."""
    found = (*shapely.get_rings(parts), *parts[shapely.get_dimensions(parts) == 1])
    return [shapely.get_coordinates(each) @ [1, 1j] for each in found if not each.is_empty]


def _across_the_date_line(parts: Array, cut: float) -> Array:
    """The parts side by side. RFC 7946 has a polygon cut in two at 180°, and those are joined."""

    def moved(xy: Array) -> Array:
        longitudes = date_line.unwrapped(xy[:, 0], cut)
        return np.c_[np.where(np.abs(longitudes - 180) < 1e-6, 180, longitudes), xy[:, 1]]

    parts = shapely.transform(parts, moved)
    west, _, east, _ = shapely.bounds(parts).T
    polygons = (shapely.get_dimensions(parts) == 2) & shapely.is_valid(parts)
    halves = polygons & ((west == 180) | (east == 180))
    joined = shapely.get_parts(shapely.union_all(parts[halves]))
    return np.concatenate([parts[~halves], joined])
