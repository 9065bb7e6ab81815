"""Points well inside or well outside a closed curve, whatever its shape."""

from functools import lru_cache

import numpy as np
import shapely
from scipy.spatial import KDTree

from nysapp.arrays import Array, as_xy
from nysapp.geometry.cornered import Cornered
from nysapp.geometry.curve import Curve
from nysapp.geometry.grading import Graded, graded

# These put the starfish's sources at radius 0.2 and its test points at radius 1.
_INNER, _OUTER = 36 / 61, 180 / 101
_TEST_POINTS = 20


def ring(count: int) -> Array:
    """Points on the unit circle, turned off the axes so that symmetry hides no error."""
    return np.exp(1j * (0.3 + 2 * np.pi * np.arange(count) / count))


def well_outside(curve: Curve, count: int) -> Array:
    return curve.centre + _OUTER * curve.radius * ring(count)


def test_points(curve: Curve, interior: bool) -> Array:
    """Where a field is judged."""
    return deep_inside(curve, _TEST_POINTS) if interior else well_outside(curve, _TEST_POINTS)


@lru_cache(maxsize=64)
def deep_inside(curve: Curve, count: int) -> Array:
    """A ring about the centre if that is deep inside; otherwise points along the deepest ridge."""
    if any(curve.holes):
        return _between_holes(curve, count)
    if len(parts := curve.parts) > 1:
        return np.array([deep_inside(parts[k % len(parts)], count)[k] for k in range(count)])
    centre, curve = curve.centre, curve.centred
    t = np.linspace(0, 2 * np.pi, len(curve.outline()) - 1, endpoint=False)
    if isinstance(curve, Graded):  # the same points whatever the grading
        curve = graded(curve, 0)
    outline, normal = curve.point(t), curve.normal(t)
    tree = KDTree(as_xy(outline))

    def depth(points: Array) -> Array:
        distance, nearest = tree.query(as_xy(points))
        if isinstance(curve, Cornered):  # beside a sharp corner the nearest normal can mislead
            return np.where(curve.encloses(points), distance, -distance)
        return distance * np.sign(((outline[nearest] - points) / normal[nearest]).real)

    # Walking in along normals finds the ridge of a thin shape, which a grid would miss.
    steps = curve.radius * np.geomspace(1e-3, 1, 60)
    every = slice(None, None, len(t) // 120)
    candidates = (outline[every, None] - np.outer((normal / abs(normal))[every], steps)).ravel()
    depths = depth(candidates)
    central = depth(np.array([curve.centre]))[0]
    if central >= 0.9 * depths.max():
        points = curve.centre + _INNER * central * ring(count)
    else:
        points = _spread(candidates[depths >= 0.85 * depths.max()], count)
    points = points + (centre - curve.centre)
    points.flags.writeable = False
    return points


def _between_holes(curve: Curve, count: int) -> Array:
    rings = [as_xy(each.outline() - curve.centre) for each in curve.parts]
    region = shapely.Polygon(rings.pop(curve.holes.index(False)), rings)
    t = np.linspace(0, 2 * np.pi, 240, endpoint=False) + 0.01
    curve = graded(curve, 0) if curve.joints else curve
    inward = -np.sign(curve.normal(t)) * curve.orientation(t)
    steps = curve.radius * np.geomspace(1e-4, 1, 40)
    candidates = (curve.point(t)[:, None] - curve.centre + np.outer(inward, steps)).ravel()
    candidates = candidates[shapely.contains_xy(region, candidates.real, candidates.imag)]
    edge = shapely.get_coordinates(shapely.segmentize(region, curve.radius / 1000))
    depths = KDTree(edge).query(as_xy(candidates))[0]
    points = _spread(candidates[depths >= 0.7 * depths.max()], count) + curve.centre
    points.flags.writeable = False
    return points


def _spread(candidates: Array, count: int) -> Array:
    """Each next one is the farthest from those before."""
    points = candidates[:1]
    while len(points) < count:
        gaps = np.abs(candidates[:, None] - points).min(axis=1)
        points = np.append(points, candidates[gaps.argmax()])
    return points
