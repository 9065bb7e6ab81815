"""A radiating wave outside a circle, from its values on that circle.

If u = Σ a_m exp(imθ) at the radius ρ, then beyond it (Colton and Kress, section 3.5)

    u(r, θ) = Σ a_m exp(imθ) H_m(ωr)/H_m(ωρ).

No ratio exceeds 1 in size, so the series is as accurate as the values, and a term costs a tenth
of a kernel evaluation. The ratios come from Hankel's recurrence, which is stable upward.
"""

import math
from collections.abc import Callable

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import compiled, in_parallel
from nysapp.operators.potential import Sources
from nysapp.pdes.hankel import bessels, hankel

CLEARANCE = 1.2  # ρ over the radius of the farthest source
_DISTANT = 10  # radii
_BLOCK = 128


def summed(
    wavenumber: float, plain: Callable[[Array, Sources], Array], targets: Array, sources: Sources
) -> Array:
    """Beyond a circle round the sources a series is as exact as the `plain` sum, and quicker for
    many targets. Far away it is more exact: there each term's phase ωr is rounded on its own."""
    radius = CLEARANCE * float(np.abs(sources.points).max())
    around, beyond = circle(wavenumber, radius), np.abs(targets) >= radius
    if beyond.sum() < 4 * len(around):
        beyond = np.abs(targets) >= _DISTANT * radius
    if not beyond.any():
        return plain(targets, sources)
    values = np.empty(len(targets), complex)
    values[beyond] = continued(wavenumber, radius, plain(around, sources), targets[beyond])
    values[~beyond] = plain(targets[~beyond], sources)
    return values


def circle(wavenumber: float, radius: float) -> Array:
    """Enough points at this radius: past ωρ, the terms fall by the clearance at each order."""
    count = 2 * math.ceil(wavenumber * radius + 37 / math.log(CLEARANCE))
    return radius * np.exp(2j * np.pi * np.arange(count) / count)


def continued(wavenumber: float, radius: float, values: Array, targets: Array) -> Array:
    """u at complex targets (M,) on or beyond the `circle` that has these values."""
    series, m = np.fft.fft(values, norm="forward"), np.arange(len(values) // 2)
    cosines, sines = (series[m] + series[-m]) / np.where(m, 1, 2), 1j * (series[m] - series[-m])
    h0, h1 = map(complex, hankel(np.array(wavenumber * radius)))
    ratios = [h1 / h0]  # H_{m+1}/H_m at ωρ
    for order in range(1, len(m)):
        ratios.append(2 * order / (wavenumber * radius) - 1 / ratios[-1])
    out = np.empty(len(targets), dtype=complex)
    arguments = (wavenumber, 1 / h0, 1 / np.array(ratios), cosines, sines, targets, out)
    in_parallel(_sum_series, len(targets) * len(m) / 10, *arguments)
    return out


@compiled
def _sum_series(
    share: int,
    shares: int,
    wavenumber: float,
    first: complex,
    falls: Array,
    cosines: Array,
    sines: Array,
    targets: Array,
    out: Array,
) -> None:
    """Orders outside and targets inside, in real arrays, so that the inner loop vectorises."""
    u_re, u_im, g_re, g_im = np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK)
    h_re, h_im, cos, sin = np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK)
    turn_re, turn_im, inverse = np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK)
    functions = np.empty((4, _BLOCK))
    for start in range(share * _BLOCK, len(targets), shares * _BLOCK):
        size = min(_BLOCK, len(targets) - start)
        radii = np.abs(targets[start : start + size])
        bessels(wavenumber * radii, functions, True)
        for i in range(size):
            z = targets[start + i]
            r = radii[i]
            j0, y0, j1, y1 = functions[:, i]
            # g is H_m(ωr) and h is H_{m+1}(ωr), both over H_m(ωρ).
            g, h = complex(j0, y0) * first, complex(j1, y1) * first
            g_re[i], g_im[i], h_re[i], h_im[i] = g.real, g.imag, h.real, h.imag
            turn_re[i], turn_im[i], inverse[i] = z.real / r, z.imag / r, 2 / (wavenumber * r)
            u_re[i], u_im[i], cos[i], sin[i] = 0, 0, 1, 0
        negligible = 1e-18 * np.hypot(g_re[:size], g_im[:size]).min()
        for m in range(len(falls)):
            a, b, fall = cosines[m], sines[m], falls[m]
            for i in range(size):
                g, h, c, s = complex(g_re[i], g_im[i]), complex(h_re[i], h_im[i]), cos[i], sin[i]
                term = g * complex(a.real * c + b.real * s, a.imag * c + b.imag * s)
                u_re[i] += term.real
                u_im[i] += term.imag
                step = (m + 1) * inverse[i]
                g, h = h * fall, complex(step * h.real - g.real, step * h.imag - g.imag) * fall
                g_re[i], g_im[i], h_re[i], h_im[i] = g.real, g.imag, h.real, h.imag
                cos[i], sin[i] = c * turn_re[i] - s * turn_im[i], s * turn_re[i] + c * turn_im[i]
            # Go on no further than the ratios matter: they would soon be subnormal, and slow.
            if m % 8 == 7 and np.abs(g_re[:size]).max() + np.abs(g_im[:size]).max() < negligible:
                break
        for i in range(size):
            out[start + i] = complex(u_re[i], u_im[i])
