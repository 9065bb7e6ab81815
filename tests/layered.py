"""Concentric discs by a small linear system for each mode, in mpmath. It shares nothing with the
library's recurrences."""

from functools import cache

import mpmath as mp
import numpy as np

import nysapp as ny


def _functions(m, k, r):
    """J and H, and their derivatives in r."""
    values = [[f(order, k * r) for order in (m - 1, m, m + 1)] for f in (mp.besselj, mp.hankel1)]
    return [each[1] for each in values], [k * (each[0] - each[2]) / 2 for each in values]


@cache
def coefficient(m, radii, materials, wavenumber, source=None):
    """Of H_m in the total wave outside, for J_m coming in, or for a line source at the radius
    `source` on the x axis. The radii fall. Region j has a·J + b·H."""
    with mp.workdps(60):
        ks = [mp.mpc(wavenumber), *(mp.mpc(getattr(e, "index", 0)) * wavenumber for e in materials)]
        size = 2 * len(radii) + 2
        rows = [([1] + [0] * (size - 1), 1 if source is None else 0)]

        def side(region, r):
            """Rows for u and ∂u/∂r, with the source's part last."""
            own = [0, 0]
            values, slopes = _functions(m, ks[region], r)
            if source is not None and sum(source < each for each in radii) == region:
                at_source = _functions(m, ks[region], source)[0][int(r < source)]
                own = [0.25j * at_source * each[int(r > source)] for each in (values, slopes)]
            pad = [0] * (2 * region), [0] * (size - 2 * region - 2)
            both = zip((values, slopes), own, strict=True)
            return [np.array([*pad[0], *each, *pad[1], known]) for each, known in both]

        for j, (r, material) in enumerate(zip(radii, materials, strict=True)):
            u, slope = side(j, r)
            if isinstance(material, ny.Penetrable):
                v, inner = side(j + 1, r)
                found = [u - v, slope - material.ratio * inner]
            else:
                lam = getattr(material, "lam", 0)
                found = [u if material == ny.Soft() else slope + 1j * wavenumber * lam * u]
                rows.append(([0] * (size - 2) + [1, 0], 0))
            rows += [(list(each[:-1]), -each[-1]) for each in found]
        rows.append(([0] * (size - 1) + [1], 0))
        matrix = mp.matrix([row for row, _ in rows])
        scales = [max(abs(each) for each in matrix[:, j]) for j in range(size)]
        solved = mp.lu_solve(matrix * mp.diag([1 / each for each in scales]), [b for _, b in rows])
        direct = 0 if source is None or source < radii[0] else 0.25j * mp.besselj(m, ks[0] * source)
        return complex(solved[1] / scales[1] + direct)


def far_field(radii, materials, wavenumber, angles, source=None):
    """What a plane wave along x scatters, or the total wave of a source."""
    orders = range(int(abs(wavenumber) * max(radii[0], source or 0)) + 22)
    series = 0
    for m in orders:
        term = coefficient(m, tuple(radii), tuple(materials), wavenumber, source)
        turn = 1 if source is None else (-1j) ** m
        series += (1 + (m > 0)) * turn * term * np.cos(m * angles)
    return series * np.exp(-0.25j * np.pi) * np.sqrt(2 / (np.pi * wavenumber))
