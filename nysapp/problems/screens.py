"""The equations of thin screens, alone or among closed obstacles of the same material.

A screen has the same condition on both of its faces, so it can carry only the layer that is the
same on both: a single layer if it is soft, and a double layer if it is hard. No jump is left in the
equation, which is therefore of the first kind:

    soft: Sσ = −u_inc,    hard: D′σ = −∂ₙu_inc.

A closed obstacle beside it carries D − iηS, which cannot resonate. If it is hard, that gives the
equation of Burton and Miller. Each equation is scaled so that a closed curve's jump is σ/2.
"""

from functools import lru_cache
from typing import NamedTuple

from nysapp.geometry.curve import Curve
from nysapp.operators.mixed import Mixed
from nysapp.operators.operator import Operator
from nysapp.operators.terms import Term
from nysapp.pdes.helmholtz import Helmholtz


class Screens(NamedTuple):
    operator: Operator | Mixed
    representation: Operator | Mixed
    scale: complex  # of the data


@lru_cache(maxsize=16)
def screens(curve: Curve, wavenumber: complex, coupling: complex, hard: bool) -> Screens:
    pde = Helmholtz(wavenumber)
    alone = all(each.has_ends for each in curve.parts)
    scale = 1 / (1j * coupling) if hard and not alone else 1

    def layers(values: complex, slopes: complex) -> Operator | Mixed:
        def of(dipole: complex, charge: complex) -> tuple[Term]:
            return (Term(pde, (dipole,), (charge,), (values,), (slopes,)),)

        on_arcs = Operator(curve, of(1, 0) if hard else of(0, 1), crowded=(not hard,))
        if alone:
            return on_arcs
        return Mixed(curve, Operator(curve, of(1, -1j * coupling)), on_arcs)

    field = layers(1, 0)
    return Screens(layers(0, scale) if hard else field, field, scale)
