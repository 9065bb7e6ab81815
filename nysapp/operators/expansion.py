"""The combined-field kernel, with its target reached from a centre off the curve.

By Graf's addition theorem (DLMF 10.23.7), for a centre c with r = |x − c| < ρ = |y − c|,

    H₀(ω|x − y|) = Σ ε_l J_l(ωr) H_l(ωρ) cos lγ,

where γ is the angle at c from x to y, ε_0 = 1 and ε_l = 2 otherwise. J_l is divided, and H_l
multiplied, by (ωr/2)^l / l!, so that neither overflows however small the disc is.
"""

import numpy as np
from scipy.special import hyp0f1

from nysapp.arrays import Array
from nysapp.compiled import compiled, in_parallel
from nysapp.pdes.hankel import bessel

DEGREE = 20


def two_sided(
    wavenumber: float, coupling: float, jump: float, sources: Array, normals: Array, radii: Array
) -> Array:
    """The mean of the series about the centres ±radii (M,), for a target at 0 and for sources
    with scaled normals n|z'|, both complex and (M, P). The kernel is jump·D − i·coupling·S."""
    degrees = np.arange(DEGREE + 1)
    scaled_j = hyp0f1(degrees + 1, -((wavenumber * radii[:, None] / 2) ** 2))
    out = np.zeros(sources.shape, dtype=complex)
    arguments = (sources, normals, radii, np.where(degrees, 2, 1) * scaled_j, out)
    in_parallel(_add_series, out.size * DEGREE, wavenumber, coupling, jump, *arguments)
    return out


@compiled
def _add_series(
    share: int,
    shares: int,
    wavenumber: float,
    coupling: float,
    jump: float,
    sources: Array,
    normals: Array,
    radii: Array,
    factors: Array,
    out: Array,
) -> None:
    inverses = 1 / np.arange(1, DEGREE + 3)
    for i in range(share * len(radii) // shares, (share + 1) * len(radii) // shares):
        r = radii[i]
        half = wavenumber * r / 2
        for j in range(sources.shape[1]):
            for side in (-1, 1):
                spoke = sources[i, j] - side * r
                rho = abs(spoke)
                turn = -side * spoke / rho  # exp(iγ)
                normal = normals[i, j] * spoke.conjugate() / rho  # along the spoke, and across
                j0, y0, j1, y1 = bessel(wavenumber * rho)
                h, h_next = complex(j0, y0), half * complex(j1, y1)
                phase, ratio = 1 + 0j, r / rho
                single, inner, outer = 0j, 0j, 0j
                for k in range(DEGREE + 1):
                    # H_l' = (l/x) H_l − H_{l+1}, and the derivative across acts on cos lγ.
                    factor = factors[i, k]
                    single += factor * phase.real * h
                    inner += factor * k * (normal * phase).real * h
                    outer += factor * (k + 1) * phase.real * h_next
                    h, h_next = h_next, (ratio * h_next * (k + 1) - half * half * inverses[k] * h)
                    h_next *= inverses[k + 1]
                    phase *= turn
                double = jump * (inner / rho - 2 * normal.real / r * outer)
                out[i, j] += (1j * double + coupling * abs(normals[i, j]) * single) / 8
