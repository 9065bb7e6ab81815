"""Methods of close evaluation side by side, on a Cauchy integral whose value is known.

The density is f + g, where f is analytic inside the curve, and g is analytic outside and vanishes
at infinity. By Cauchy's theorem its integral is f at every point inside.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, check_array, check_integer, quoted
from nysapp.geometry.boundary import as_boundary
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density
from nysapp.geometry.placement import deep_inside
from nysapp.geometry.probing import probes
from nysapp.quadrature.near import NEAR_METHODS, find_method
from nysapp.quadrature.near.base import NearMethod
from nysapp.solvers.workspace import stopwatch
from nysapp.studies.convergence import listed

if TYPE_CHECKING:
    import pandas as pd

FEWEST_NODES, MOST_NODES = 4, 5000
_SHARES = np.r_[10.0 ** np.arange(-10, -4), 10 ** np.arange(-4, -0.5, 0.25)]  # of the diameter
_AROUND = 48  # targets at each distance
_POLYGON_ERROR = 1e-4  # of the diameter


@dataclass(frozen=True, eq=False)
class Targets:
    """Points inside a curve, about its centre, at each of some distances from it."""

    distances: Array  # (D,)
    points: Array  # (M,)
    which: Array  # the number of each point's distance, (M,)
    outline: Array


def targets_inside(curve: Curve, distances: Array | None = None) -> Targets:
    """Without those that another part of the curve is much nearer to."""
    curve = curve.centred
    distances = _SHARES * curve.diameter if distances is None else distances
    t = probes(_AROUND)
    points = curve.point(t) - np.outer(distances, np.sign(curve.normal(t)))
    outline = curve.outline()
    region = shapely.Polygon(as_xy(outline))
    marks = shapely.points(as_xy(points))
    room = shapely.distance(region.exterior, marks) * shapely.contains(region, marks)
    is_tiny = distances < _POLYGON_ERROR * curve.diameter
    kept = is_tiny[:, None] | (room > distances[:, None] / 2)
    rows = kept.any(axis=1)
    return Targets(distances[rows], points[kept], np.nonzero(kept[rows])[0], outline)


@dataclass(frozen=True, eq=False)
class Approach:
    """One method's errors as the targets near the curve."""

    name: str
    label: str
    n: int  # that it took
    spacing: float  # the mean distance between its nodes
    distances: Array
    errors: Array  # the largest at each distance, relative to the largest |v|
    seconds: float  # for each target, with its share of the preparation


def approach(curve: Curve, method: NearMethod, n: int, targets: Targets) -> Approach:
    curve = curve.centred
    mesh = method.mesh(curve, n)
    nodes = curve.point(mesh.nodes)
    density = Density(mesh, _inner(curve, nodes) + _outer(curve, nodes))
    values, seconds = _timed(method, curve, density, targets.points)
    exact = _inner(curve, targets.points)
    misses = np.nan_to_num(np.abs(values - exact) / np.abs(exact).max(), nan=np.inf)
    errors = np.zeros(len(targets.distances))
    np.maximum.at(errors, targets.which, misses)
    spacing = curve.perimeter / mesh.n
    return Approach(
        method.name, method.label, mesh.n, spacing, targets.distances, errors, seconds / len(exact)
    )


def _inner(curve: Curve, z: Array) -> Array:
    return np.exp(1j * z / curve.radius)


def _outer(curve: Curve, z: Array) -> Array:
    (pole,) = deep_inside(curve, 1)
    return np.abs(curve.outline() - pole).min() / (z - pole)


def _timed(method: NearMethod, curve: Curve, density: Density, z: Array) -> tuple[Array, float]:
    """The best of three runs, as the first may load compiled code."""
    times = []
    for _ in range(3):
        fresh = Density(density.mesh, density.values.copy())  # with no interpolant from before
        elapsed = stopwatch()
        with np.errstate(all="ignore"):
            values = method.values(curve, fresh, z.copy())
        times.append(elapsed())
    if np.shape(values) != z.shape or np.asarray(values).dtype.kind not in "fc":
        raise InputError(
            f"The method {method.name} returned {quoted(values)}: return one complex number for "
            "each target."
        )
    return values, min(times)


def near_boundary(
    curve: Curve,
    n: int,
    methods: Iterable[str | NearMethod] | str | NearMethod | None = None,
    distances: Iterable[float] | None = None,
) -> "pd.DataFrame":
    """One row for each method and distance from the curve, with the columns method, n, distance,
    error and seconds. The last is the time for each target, over all the distances.

    By default the methods are all of `ny.NEAR_METHODS`, and the distances run from 1e-10 of the
    curve's diameter to as deep as it allows.
    """
    curve, *others = as_boundary(curve, False).parts
    if others:
        raise InputError(f"There are {len(others) + 1} curves: give one.")
    n = check_integer("N", n, FEWEST_NODES, MOST_NODES)
    chosen = list(map(find_method, listed("methods", NEAR_METHODS if methods is None else methods)))
    targets = targets_inside(curve, None if distances is None else _checked(curve, distances))
    if not len(targets.points):
        raise InputError("No point inside lies so far from the curve: give smaller distances.")
    return tabulate([approach(curve, method, n, targets) for method in chosen])


def _checked(curve: Curve, distances: Iterable[float]) -> Array:
    found = np.unique(check_array("distances", listed("distances", distances)))
    least = 1e-14 * curve.diameter
    if found[0] < least:
        raise InputError(f"A distance cannot be {found[0]:g}: use at least {least:.0e}.")
    return found


def tabulate(approaches: list[Approach]) -> "pd.DataFrame":
    import pandas as pd  # slow to import

    rows = [
        (each.name, each.n, distance, error, each.seconds)
        for each in approaches
        for distance, error in zip(each.distances, each.errors, strict=True)
    ]
    table = pd.DataFrame(rows, columns=["method", "n", "distance", "error", "seconds"])
    table.attrs["labels"] = {each.name: each.label for each in approaches}
    table.attrs["spacing"] = approaches[0].spacing
    return table
