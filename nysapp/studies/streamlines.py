"""Evenly spaced streamlines through a sampled velocity, after Jobard and Lefer (1997).

Only the velocity's direction is followed, so a faint eddy shows as clearly as a strong one.
Matplotlib's tracer does much the same, but takes a second in Python.
"""

from typing import NamedTuple

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled

_ACROSS = 22  # lines, over the picture's height
_STEP = 0.7  # pixels
_KEPT = 3  # steps, for each point that is drawn
_MOST_STEPS = 4000
_SHORTEST = 12  # steps


class Lines(NamedTuple):
    points: Array  # complex, in the direction of the flow, with NaN after each line
    speeds: Array  # at those, as a share of the largest


def through(velocity: Array, origin: complex, pixel: float) -> Lines:
    """From complex velocities (rows, columns), NaN where there is no fluid. The first is at the
    origin, and rows rise."""
    largest = np.nanmax(np.abs(velocity), initial=0) or 1.0
    points, speeds = _traced(velocity / largest, len(velocity) / _ACROSS)
    return Lines(origin + pixel * points, speeds.astype(np.float32))


@compiled
def _traced(velocity: Array, spacing: float) -> tuple[Array, Array]:
    """In pixels. A line starts far from all others, and ends where it comes close to one."""
    rows, columns = velocity.shape
    distances = np.full((rows, columns), np.inf)  # from the lines so far
    line = np.empty(2 * _MOST_STEPS + 1, np.complex128)
    points = [0j for _ in range(0)]
    for row in np.argsort(np.abs(np.arange(rows) - rows / 2))[::2]:
        for column in range(0, columns, 2):
            if distances[row, column] < spacing or not abs(velocity[row, column]) > 0:
                continue
            line[_MOST_STEPS] = complex(column, row)
            ahead, is_loop = _followed(velocity, distances, spacing / 2, line, 1)
            behind = 0 if is_loop else _followed(velocity, distances, spacing / 2, line, -1)[0]
            if ahead + behind < _SHORTEST:
                continue
            found = line[_MOST_STEPS - behind : _MOST_STEPS + ahead + 1]
            for point in found[:-1:_KEPT]:
                points.append(point)
                _keep_away(distances, point, spacing)
            points.append(found[-1])
            points.append(complex(np.nan, np.nan))
    return np.array(points), np.array([abs(_sampled(velocity, each)) for each in points])


@compiled
def _followed(
    velocity: Array, distances: Array, closest: float, line: Array, way: int
) -> tuple[int, bool]:
    """Fill the line from its middle, by the midpoint rule. It gives the steps, and whether they
    came round to the start."""
    start = here = line[_MOST_STEPS]
    has_left = False
    for count in range(_MOST_STEPS - 1):
        first = _sampled(velocity, here)
        second = _sampled(velocity, here + way * _STEP / 2 * _direction(first))
        here = here + way * _STEP * _direction(second)
        is_turning_back = (first * second.conjugate()).real <= 0
        if is_turning_back or not abs(_sampled(velocity, here)) > 0:
            return count, False
        if distances[round(here.imag), round(here.real)] < closest:
            return count, False
        line[_MOST_STEPS + way * (count + 1)] = here
        if has_left and abs(here - start) < 1.5:
            line[_MOST_STEPS + way * (count + 2)] = start
            return count + 2, True
        has_left = has_left or abs(here - start) > 2
    return _MOST_STEPS - 1, False


@compiled
def _direction(vector: complex) -> complex:
    return vector * (1 / abs(vector))


@compiled
def _sampled(values: Array, at: complex) -> complex:
    """Bilinear, and NaN beyond the grid."""
    if not (0 <= at.real < values.shape[1] - 1 and 0 <= at.imag < values.shape[0] - 1):
        return complex(np.nan, np.nan)
    row, column = int(at.imag), int(at.real)
    right, up = at.real - column, at.imag - row
    below = (1 - right) * values[row, column] + right * values[row, column + 1]
    above = (1 - right) * values[row + 1, column] + right * values[row + 1, column + 1]
    return (1 - up) * below + up * above


@compiled
def _keep_away(distances: Array, point: complex, reach: float) -> None:
    rows, columns = distances.shape
    for row in range(max(int(point.imag - reach), 0), min(int(point.imag + reach) + 2, rows)):
        left = max(int(point.real - reach), 0)
        for column in range(left, min(int(point.real + reach) + 2, columns)):
            distance = np.sqrt((column - point.real) ** 2 + (row - point.imag) ** 2)
            distances[row, column] = min(distances[row, column], distance)
