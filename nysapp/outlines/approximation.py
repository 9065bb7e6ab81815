"""Four ways from ordered points to a Fourier series. The points are centred, and of size 1."""

from collections.abc import Callable

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.series import MAX_FREQUENCY, frequencies_of, on_grid

Series = tuple[Array, Array]  # frequencies and coefficients

_GRID = 8 * MAX_FREQUENCY
_DEGREES = (1, 2, 3, 4, 6, 8, 11, 16, 23, 32)
_FITTED_POINTS = 400
_INDEPENDENT = 2000  # among more samples than this, rounding errors no longer average out


def from_even_samples(points: Array, unit: float) -> Series | None:
    """The points' own series, if it decays to the `unit` that they were rounded to."""
    count = len(points)
    m, series = frequencies_of(count), np.fft.fft(points, norm="forward")
    sizes = np.abs(series)
    tail = sizes[np.abs(m) >= min(3 * count / 8, count // 2)]
    floor = float(np.sqrt(np.mean(tail**2)))
    rounding = max(unit, 2e-15) / np.sqrt(6 * count)
    if floor > 3 * rounding:
        # Not there yet, but a series that falls this steeply is still the best account of them.
        earlier = sizes[np.abs(m) >= count / 8].max()
        if tail.max() > min(1e-3 * earlier, 1e-4) and floor * np.sqrt(count) > 1e-12:
            return None
        if tail.max() <= 1e-3 * earlier and _still_falling(sizes, m):
            floor = rounding
    floor = max(floor, unit / np.sqrt(6 * _INDEPENDENT), 2e-17)
    # Symmetry piles the rounding errors into a few terms, so the threshold is generous.
    highest = np.abs(m)[sizes > 8 * floor].max(initial=1)
    kept = (np.abs(m) <= highest) & (2 * np.abs(m) < count) & (sizes > 3 * floor) | (m == 0)
    return (m[kept], series[kept]) if highest <= MAX_FREQUENCY else None


def _still_falling(sizes: Array, m: Array) -> bool:
    outer = np.abs(m) >= 3 * len(m) / 8
    return bool(sizes[outer].max() < 0.2 * sizes[np.abs(m) >= len(m) / 4].max())


def by_least_squares(points: Array, tolerance: float) -> Series | None:
    """The shortest series whose root mean square distance from the points is within tolerance.

    The points' parameters are unknowns too. That finds the natural parameter of a curve that was
    sampled unevenly, in which few terms and few nodes suffice.
    """
    points = points[:: -(-len(points) // _FITTED_POINTS)]
    lengths = np.abs(np.roll(points, -1) - points)
    start = 2 * np.pi * (np.cumsum(lengths) - lengths) / lengths.sum()
    for degree in _DEGREES:
        if 4 * degree + 2 > 0.7 * len(points):
            break
        m = np.arange(-degree, degree + 1)
        series, t, miss = _gauss_newton(points, start, m, tolerance)
        if miss <= tolerance and _follows(m, series, t, points, tolerance):
            return m, series
    return None


def _gauss_newton(points: Array, t: Array, m: Array, goal: float) -> tuple[Array, Array, float]:
    """Coefficients, parameters and the distance left, by damped steps normal to the curve."""

    def project(series: Array, t: Array) -> tuple[Array, Array, Array, Array]:
        for steps_left in (2, 1, 0):
            waves = (
                np.vander(np.exp(1j * t), len(m), increasing=True) * np.exp(1j * m[0] * t)[:, None]
            )
            miss, velocity = points - waves @ series, waves @ (1j * m * series)
            if steps_left:
                slide = (miss * velocity.conj()).real / (np.abs(velocity) ** 2 + 1e-300)
                t = t + np.clip(slide, -0.2, 0.2)
        return t, waves, miss, np.exp(-1j * np.angle(velocity))

    polygon = np.interp(np.arange(512) * np.pi / 256, t, points, period=2 * np.pi)
    series = np.fft.fft(polygon, norm="forward")[m]
    t, waves, miss, turn = project(series, t)
    stiffness = np.tile(1.0 + m**2, 2) ** 2
    history, damping = [float(np.sqrt(np.mean(np.abs(miss) ** 2)))], 1e-3 / m[-1] ** 2
    for _ in range(40):
        across = waves * turn[:, None]
        jacobian = np.hstack([across.imag, across.real])
        normal = jacobian.T @ jacobian / len(t)
        normal[np.diag_indices_from(normal)] += damping * stiffness + 1e-15
        step = np.linalg.solve(normal, jacobian.T @ (miss * turn).imag / len(t))
        trial = series + step[: len(m)] + 1j * step[len(m) :]
        state = project(trial, t)
        distance = float(np.sqrt(np.mean(np.abs(state[2]) ** 2)))
        if distance < history[-1]:
            series, (t, waves, miss, turn), damping = trial, state, damping / 6
        else:
            distance, damping = history[-1], damping * 10
        history.append(distance)
        stalled = len(history) > 6 and distance > 0.8 * history[-6]
        if stalled or (distance <= goal and distance > 0.9 * history[-2]):
            break
    return series, t, history[-1]


def _follows(m: Array, series: Array, t: Array, points: Array, tolerance: float) -> bool:
    """Whether the series visits the points in order, with no detour or stall between them."""
    speeds = np.abs(_velocity((m, series)))
    polygon = np.abs(np.roll(points, -1) - points).sum()
    backwards = -np.diff(t, append=t[0] + 2 * np.pi).min() * speeds.mean()
    steady = speeds.min() > 0.1 * speeds.mean() or m[-1] == 1
    return bool(steady and backwards < 10 * tolerance and 2 * np.pi * speeds.mean() < 1.1 * polygon)


def _velocity(series: Series) -> Array:
    m, coefficients = series
    return on_grid(m, 1j * m * coefficients, max(1024, 8 * int(np.abs(m).max())))


def steady(series: Series) -> bool:
    """Whether it is an ellipse, or never all but halts, as it would to pass for a cusp."""
    speeds = np.abs(_velocity(series))
    return bool(np.abs(series[0]).max() == 1 or speeds.min() > 0.03 * speeds.mean())


def tightest_radius(series: Series) -> float:
    """The least radius of curvature."""
    velocity = _velocity(series)
    turns = np.abs(np.angle(np.roll(velocity, -1) * velocity.conj()))
    return float(2 * np.pi / len(turns) * (np.abs(velocity) / (turns + 1e-300)).min())


def rules_out_corners(series: Series, count: int, unit: float) -> bool:
    """Whether the series of even samples decays faster than a corner's terms, about 1/m², would."""
    m, sizes = np.abs(series[0]), np.abs(series[1])
    highest = m.max()
    ended = 8 * highest <= 3 * count and highest**2 * unit < 3e-3 * np.sqrt(
        min(count, _INDEPENDENT)
    )
    if ended and (highest <= 8 or unit < 1e-10):
        return True
    # Points that crowd into a corner, as at an aerofoil's trailing edge, hide it from the series.
    speeds = np.abs(_velocity(series))
    faint = (sizes * m**2)[m > 0.75 * highest].max(initial=0) < 1e-3
    return bool((ended or (faint and unit < 1e-5)) and speeds.min() > 0.1 * speeds.mean())


def by_spline(points: Array, tolerance: float) -> Series:
    """A periodic spline through the points, cut to the terms that its accuracy justifies."""
    closed = np.append(points, points[0])
    knots = np.r_[0, np.cumsum(np.abs(np.diff(closed)))]
    cubic = _periodic(knots, closed, 3)(np.arange(_GRID) / _GRID * knots[-1])
    values, doubt = cubic, 1e-3
    if len(points) > 12:
        x, w = np.polynomial.legendre.leggauss(4)
        for _ in range(3):  # towards arc length, in which the quintic has its full order
            steps = np.diff(knots)
            within = knots[:-1, None] + steps[:, None] * (x + 1) / 2
            arcs = np.abs(_periodic(knots, closed, 5)(within, 1)) @ w * steps / 2
            knots = np.r_[0, np.cumsum(np.minimum(arcs, 1.5 * np.abs(np.diff(closed))))]
        grid = np.arange(_GRID) / _GRID * knots[-1]
        quintic = _periodic(knots, closed, 5)(grid)
        doubt = float(np.abs(quintic - _periodic(knots, closed, 3)(grid)).max())
        if doubt < 5e-3:  # otherwise the quintic is swinging across a long gap
            values = quintic
    return _cut(values, max(tolerance, min(doubt / 30, 1e-4), 1e-10))


def _spline(knots: Array, values: Array, degree: int) -> Callable[..., Array]:
    from scipy.interpolate import make_interp_spline  # slow to import, and seldom needed

    return make_interp_spline(knots, values, degree)


def _periodic(knots: Array, closed: Array, degree: int) -> Callable[..., Array]:
    """Wrapping on points at both ends makes a spline periodic to rounding, in linear time."""
    count = len(closed) - 1
    laps, index = np.divmod(np.arange(-45, count + 46), count)
    return _spline(knots[index] + laps * knots[-1], closed[index], degree)


def _cut(values: Array, tolerance: float) -> Series:
    """The shortest tapered series within tolerance of the values, as a root mean square."""
    m, series = frequencies_of(len(values)), np.fft.fft(values, norm="forward")
    for highest in np.geomspace(4, MAX_FREQUENCY, 41):
        taper = np.sin(np.pi / 2 * np.clip(2 - 2 * np.abs(m) / highest, 0, 1)) ** 2
        if np.linalg.norm(series * (1 - taper)) <= tolerance:
            break
    return m[taper > 0], (series * taper)[taper > 0]


def with_corners(points: Array, corners: Array) -> Series:
    """A spline from each corner to the next, blurred just enough to be smooth.

    The parameter slows towards each corner, which tightens the rounding and draws nodes there.
    """
    ends = np.append(corners, corners[0] + len(points))
    twice = np.r_[points, points, points[:1]]
    arc = np.r_[0, np.cumsum(np.abs(np.diff(twice)))]
    shares = np.sqrt(np.diff(arc[ends]))
    marks = np.r_[0, np.cumsum(shares)] / shares.sum() * _GRID
    values = np.empty(_GRID, dtype=complex)
    for first, last, start, stop in zip(ends, ends[1:], marks, marks[1:], strict=False):
        index = np.arange(int(np.ceil(start)), min(int(np.ceil(stop)), _GRID))
        u = (index - start) / (stop - start)
        along = arc[first] + (u - 0.8 * np.sinc(2 * u) * u) * (arc[last] - arc[first])
        knots, piece = arc[first : last + 1], twice[first : last + 1]
        values[index] = np.interp(along, knots, piece)
        if len(piece) > 3:
            # Where the spacing jumps, a spline bulges out of what was drawn as straight.
            bulge = _spline(knots, piece, 3)(along) - values[index]
            values[index] += bulge * (np.abs(bulge).max(initial=0) < 0.02)
    width = max(min(0.03, 0.2 / len(corners)), 7 / MAX_FREQUENCY)
    return blurred((frequencies_of(_GRID), np.fft.fft(values, norm="forward")), width)


def blurred(series: Series, width: float) -> Series:
    """Convolved with a Gaussian of this width in t, rescaled so that a circle keeps its size."""
    m, coefficients = series
    kept = np.abs(m) <= max(1, 7 / width)
    m = m[kept]
    return m, coefficients[kept] * np.exp(-(width**2) * np.maximum(m**2 - 1, 0) / 2)
