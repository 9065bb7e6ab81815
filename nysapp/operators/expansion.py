"""The four kernels of an isotropic PDE, with the target reached from a centre off the curve.

For a centre c with r = |x − c| < ρ = |y − c|, Graf's addition theorem (DLMF 10.23.7) gives

    G(|x − y|) = Σ ε_l j_l(r) h_l(ρ) cos lγ,

where γ is the angle at c from x to y, ε_0 = 1 and ε_l = 2 otherwise. Here j_l is J_l(kr) divided by
(kr/2)^l/l!, and h_l is multiplied by the same, so that neither overflows and k may be 0. Then

    h_0 = G(ρ),    h_1 = −r G′(ρ)/2,    (l + 1) h_{l+1} = l (r/ρ) h_l − (kr/2)² h_{l−1}/l.
"""

import numpy as np
from scipy.special import hyp0f1

from nysapp.arrays import Array
from nysapp.compiled import compiled, in_parallel, times
from nysapp.operators.pairs import k_squared
from nysapp.operators.terms import ADJOINT
from nysapp.pdes.base import PDE

DEGREE = 20


def two_sided(pde: PDE, factors: Array, sources: Array, normals: Array, radii: Array) -> Array:
    """The mean of the series about the centres ±radii (M,), for a target at 0 with the normal 1.

    The sources and their scaled normals n|z'| are complex, (M, P). The result is the sum of the
    kernels with these factors (4, rows, columns), as (rows, columns, M, P).
    """
    degrees = np.arange(DEGREE + 2)
    square = np.asarray(k_squared(pde) * (radii[:, None] / 2) ** 2, dtype=factors.dtype)
    j = hyp0f1(degrees + 1, -square if square.imag.any() else -square.real)
    j_slope = (degrees[:-1] * j[:, :-1] - 2 * square * j[:, 1:] / degrees[1:]) / radii[:, None]
    series = np.where(degrees[:-1], 2, 1) * np.array([j[:, :-1], j_slope], dtype=factors.dtype)
    count = 4 if factors[ADJOINT:].any() else 2
    kernels = np.zeros((count, *sources.shape), factors.dtype)
    for side in (-1.0, 1.0):
        spokes = sources - side * radii[:, None]
        radial = (each.astype(factors.dtype, copy=False) for each in pde.radial(np.abs(spokes)))
        arguments = side, square.ravel(), series, spokes, normals, radii, kernels
        in_parallel(_add_series, spokes.size * DEGREE, *radial, *arguments)
    return np.einsum("kab,kmp->abmp", factors[:count], kernels)


@compiled
def _add_series(
    share: int,
    shares: int,
    single: Array,
    slope: Array,
    side: float,
    squares: Array,
    series: Array,
    spokes: Array,
    normals: Array,
    radii: Array,
    out: Array,
) -> None:
    """Half of one centre's series for S and D, and if there is room, for S′ and D′."""
    inverses = 1 / np.arange(1, DEGREE + 3)
    for i in range(share * len(radii) // shares, (share + 1) * len(radii) // shares):
        r = radii[i]
        for j in range(spokes.shape[1]):
            rho = abs(spokes[i, j])
            turn = times(spokes[i, j], -side / rho)  # exp(iγ)
            normal = times(normals[i, j] * spokes[i, j].conjugate(), 1 / rho)  # along, and across
            outward = 2 * normal.real / r
            for derivative in range(len(out) // 2):
                h = single[i, j]
                h_next = times(slope[i, j], r * rho / 2)
                phase = 1 + 0j
                charge = dipole = 0 * h
                for k in range(DEGREE + 1):
                    # h_l′ = l h_l/ρ − 2(l + 1) h_{l+1}/r, and the derivative across acts on cos lγ.
                    factor = series[derivative, i, k]
                    inner = times(h, k * (normal * phase).real / rho)
                    charge += factor * times(h, phase.real)
                    dipole += factor * (inner - times(h_next, (k + 1) * phase.real * outward))
                    after = times(h_next, (k + 1) * r / rho) - times(squares[i] * h, inverses[k])
                    h = h_next
                    h_next = times(after, inverses[k + 1])
                    phase *= turn
                half = -side / 2 if derivative else 0.5  # the normal at x points to or from c
                out[2 * derivative, i, j] += times(charge, half * abs(normals[i, j]))
                out[2 * derivative + 1, i, j] += times(dipole, half)
