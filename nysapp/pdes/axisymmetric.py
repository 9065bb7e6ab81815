"""The azimuthal Fourier modes of Laplace's double layer on a surface of revolution.

A point of the generating curve is r + iz. With ε = χ − 1 = |x − y|²/(2rr') in that plane and
q_n = Q_{n−1/2}(χ), the Legendre function of the second kind (Young, Hao and Martinsson, 2012),

    k_n = ∫ n'·(x − x')/(4π|x − x'|³) cos nφ dφ r'|z'|
        = −(2 (n·(x − y) + n_r r ε) q_n' + n_r r q_n) / (4π r √(rr')),

where n is the source's normal in the plane, scaled by the speed |z'|.
"""

import math

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled

_TILE = 8
_NEGLIGIBLE = 45  # e-folds


@compiled
def toroidal(epsilon: float, q: Array, slope: Array, forward_up_to: float = 0.0) -> None:
    """Fill q[n] = Q_{n−1/2}(1 + ε) and slope[n] = its derivative.

    The three-term recurrence is written for the differences d_n = q_n − q_{n−1}, so that it takes
    ε and not χ: (n + ½) d_{n+1} = 2nε q_n + (n − ½) d_n. Run forward it amplifies rounding by
    exp(2nη), with cosh η = χ; where that matters it runs backward as a continued fraction.
    A caller that can bear the rounding keeps it forward, which is far quicker, up to a given η.
    """
    count = len(q)
    # The complete elliptic integrals K and E of modulus k, by the arithmetic-geometric mean.
    k = math.sqrt(2 / (2 + epsilon))
    a, b, power, deficit = 1.0, math.sqrt(epsilon / (2 + epsilon)), 0.5, k * k / 2
    while a - b > 1e-8 * a:
        power *= 2
        deficit += power * ((a - b) / 2) ** 2
        a, b = (a + b) / 2, math.sqrt(a * b)
    big_k = np.pi / (a + b)
    q[0] = k * big_k

    eta = math.log1p(epsilon + math.sqrt(epsilon * (2 + epsilon)))
    if count * eta > 1 and eta > forward_up_to:
        ratio = 0.0  # −d_n/q_n, which is positive: nothing cancels
        for n in range(count + int(19 / eta), 0, -1):
            ratio = (2 * n * epsilon * (1 + ratio) + (n + 0.5) * ratio) / ((n - 0.5) * (1 + ratio))
            if n < count:
                slope[n] = ratio
        first = -q[0] * ratio / (1 + ratio)
        for n in range(1, count):
            q[n] = q[n - 1] * (1 / (1 + slope[n]))
            slope[n] *= -q[n]
    else:
        first = difference = epsilon * q[0] - 2 / k * big_k * (1 - deficit)
        value = q[0]
        for n in range(1, count):
            value += difference
            q[n], slope[n], inverse = value, difference, 1 / (n + 0.5)
            difference = 2 * n * epsilon * inverse * value + (n - 0.5) * inverse * difference
    scale = 1 / (epsilon * (2 + epsilon))
    slope[0] = -first  # as Q_{−3/2} = Q_{1/2}
    for n in range(count):
        slope[n] = (n - 0.5) * (epsilon * q[n] + slope[n]) * scale


@compiled
def _factors(
    r: float, r_source: float, epsilon: float, normal_r: float, along_normal: float
) -> tuple[float, float]:
    """The multiples of q_n and q_n' that make k_n."""
    scale = -1 / (4 * np.pi * r * math.sqrt(r * r_source))
    return scale * normal_r * r, scale * 2 * (along_normal + normal_r * r * epsilon)


@compiled
def fill_pairs(share: int, shares: int, pairs: Array, out: Array) -> None:
    q, slope = np.empty(out.shape[1]), np.empty(out.shape[1])
    for i in range(share * len(pairs) // shares, (share + 1) * len(pairs) // shares):
        r, r_source, square, normal_r, along_normal = pairs[i]
        epsilon = square / (2 * r * r_source)
        toroidal(epsilon, q, slope)
        a, b = _factors(r, r_source, epsilon, normal_r, along_normal)
        for n in range(len(q)):
            out[i, n] = a * q[n] + b * slope[n]


@compiled
def fill_matrix(share: int, shares: int, points: Array, normals: Array, out: Array) -> None:
    """Entries (i, j) and (j, i) share their Legendre functions; tiles keep both in the cache."""
    count, size = out.shape[0], len(points)
    q, slope = np.empty(count), np.empty(count)
    for top in range(share * _TILE, size, shares * _TILE):
        for left in range(top, size, _TILE):
            for i in range(top, min(top + _TILE, size)):
                for j in range(max(left, i + 1), min(left + _TILE, size)):
                    chord, ri, rj = points[i] - points[j], points[i].real, points[j].real
                    epsilon = (chord.real**2 + chord.imag**2) / (2 * ri * rj)
                    toroidal(epsilon, q, slope)
                    along_j = (normals[j].conjugate() * chord).real
                    along_i = -(normals[i].conjugate() * chord).real
                    a, b = _factors(ri, rj, epsilon, normals[j].real, along_j)
                    c, d = _factors(rj, ri, epsilon, normals[i].real, along_i)
                    for n in range(count):
                        out[n, i, j] = a * q[n] + b * slope[n]
                        out[n, j, i] = c * q[n] + d * slope[n]
        for i in range(top, min(top + _TILE, size)):
            out[:, i, i] = 0


@compiled
def sum_modes(
    share: int,
    shares: int,
    fall: float,
    targets: Array,
    groups: Array,
    points: Array,
    normals: Array,
    density: Array,
    values: Array,
    unit: Array,
) -> None:
    q, slope = np.empty(values.shape[1]), np.empty(values.shape[1])
    for i in range(share * len(targets) // shares, (share + 1) * len(targets) // shares):
        g, r = groups[i], max(targets[i].real, 1e-30)  # the axis is a removable singularity
        for j in range(points.shape[1]):
            chord, r_source = targets[i] - points[g, j], points[g, j].real
            epsilon = (chord.real**2 + chord.imag**2) / (2 * r * r_source)
            if not epsilon > 0:  # exactly on a node, or at a node that rounds onto the axis
                continue
            # The terms fall as exp(−nη) times the density's modes, so the last may be left out.
            eta = math.log1p(epsilon + math.sqrt(epsilon * (2 + epsilon)))
            count = min(len(q), 2 + int(_NEGLIGIBLE / (eta + fall)))
            toroidal(epsilon, q[:count], slope[:count], fall)
            along_normal = (normals[g, j].conjugate() * chord).real
            a, b = _factors(r, r_source, epsilon, normals[g, j].real, along_normal)
            unit[i] += a * q[0] + b * slope[0]
            total, sigma = values[i], density[g, j]
            for n in range(count):
                kernel = a * q[n] + b * slope[n]
                total[n] += complex(kernel * sigma[n].real, kernel * sigma[n].imag)
