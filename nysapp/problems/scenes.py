"""The equation of a scene: I + A, with one or two unknowns at each node.

Each curve has the equation that it would have alone, with the wavenumber of the region round it:
Müller's, or on a soft curve σ + 2(D − iηS)σ, or on a soft screen Sσ. The other curves of that
region add to its incoming wave. A null vector would make a field beyond each region, and those on
the two sides of one curve solve that curve's own adjoint problem. So they vanish, as they do for
one obstacle, and the scene has no spurious resonance.
"""

from functools import lru_cache

from nysapp.geometry.curve import Curve
from nysapp.operators.composite import Composite
from nysapp.operators.operator import Operator
from nysapp.operators.terms import Term
from nysapp.pdes.helmholtz import Helmholtz
from nysapp.problems.helmholtz import usual_coupling
from nysapp.problems.materials import Soft
from nysapp.problems.muller import muller
from nysapp.problems.regions import Regions


@lru_cache(maxsize=16)
def scene_operator(regions: Regions, wavenumber: complex, coupling: float | None) -> Composite:
    own = []
    for curve, material, parent in regions:
        around = regions.wavenumber(parent, wavenumber)
        if isinstance(material, Soft):
            own.append(_soft(curve.centred, around, coupling))
        else:
            own.append(muller(curve.centred, wavenumber, material, around))
    return Composite(regions.curve.centred, tuple(own))


def _soft(curve: Curve, wavenumber: complex, coupling: float | None) -> Operator:
    """η takes the wavenumber's phase, which keeps the equation regular within a metal too."""
    pde = Helmholtz(wavenumber)
    if curve.has_ends:
        return Operator(curve, (Term(pde, charges=(1,)),), crowded=(True,))
    size = usual_coupling(curve, wavenumber) if coupling is None else coupling
    term = Term(
        pde, dipoles=(1,), charges=(-1j * size * wavenumber / abs(wavenumber),), values=(2,)
    )
    return Operator(curve, (term,), two_sided=True)
