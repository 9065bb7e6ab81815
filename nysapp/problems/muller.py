"""Müller's equations, for every material but the soft one.

Green's formula gives the scattered wave outside, and a wave v inside, from u and its derivatives:

    u − u_inc = D u − S ∂ₙu outside,    v = S ∂ₙv − D u inside, with its own wavenumber κ.

Their values on the curve are added with the weights 1 and c, and their normal derivatives with
equal weights, so that the hypersingular parts cancel. That leaves (I + A)(σ, τ) = f with at worst
logarithmic kernels, for σ = u and τ = (∂ₙu + ∂ₙv)/2s, where s is the larger wavenumber's size.
With c = κ/|κ| the solution is unique at every frequency (Kleinman and Martin, SIAM J. Appl. Math.
48, 1988). A metal in a lossy medium has Re κ < 0, where 1 + c could vanish. There c = i, for which
the energy terms of the adjoint problem still lie in one half-plane, so the same proof holds. In a
scene the region outside may be a metal too, and c has the phase of κ over that region's wavenumber.

A hard or absorbing obstacle has no wave inside, so it is given one that has no effect outside: its
κ is damped, and so cannot resonate.
"""

from functools import lru_cache

from nysapp.geometry.curve import Curve
from nysapp.operators.operator import Operator
from nysapp.operators.terms import Term
from nysapp.pdes.helmholtz import Helmholtz
from nysapp.problems.materials import Material


@lru_cache(maxsize=16)
def muller(
    curve: Curve, wavenumber: complex, material: Material, around: complex | None = None
) -> Operator:
    """A. The data f are u_inc and ∂ₙu_inc, times minus the first term's value and slope. In a
    scene, `around` is the wavenumber of the region round the curve."""
    radius = max(each.radius for each in curve.parts)
    k = around or wavenumber
    kappa = material.inside(wavenumber) or k + 1j / radius
    c = kappa / abs(kappa) if kappa.real >= 0 else 1j
    if around:
        c = kappa / k / abs(kappa / k)
    s = max(abs(k), abs(kappa))
    a, b = material.flux(wavenumber)
    outer = 2 * s * b / (1 + b)  # ∂ₙu = aσ + outer·τ
    inner = 2 * s / (1 + b)  # ∂ₙv = inner·τ − aσ
    outside = Term(
        Helmholtz(k),
        dipoles=(1, 0),
        charges=(-a, -outer),
        values=(-2 / (1 + c), 0),
        slopes=(0, -1 / s),
    )
    inside = Term(
        Helmholtz(kappa),
        dipoles=(-1, 0),
        charges=(-a, inner),
        values=(-2 * c / (1 + c), 0),
        slopes=(0, -1 / s),
    )
    return Operator(curve, (outside, inside), crowded=(False, True), two_sided=True)
