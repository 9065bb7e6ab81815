"""Dirichlet's problem for Stokes's equations, under its own name and with its own examples."""

from typing import Any

from nysapp.parameters import parameter, with_parameters
from nysapp.pdes.stokes import Stokes, viscosity_parameter
from nysapp.problems.boundary_value import side_parameter
from nysapp.problems.dirichlet import Dirichlet
from nysapp.problems.given import SOURCES

_EXAMPLES = {
    "Stokeslets (exact)": SOURCES,
    "The first curve spins": "spin; rest",
    "The others spin": "rest; spin",
    "The others are towed": "rest; tow 1, 0",
    "Flow along a pipe": "1 - y^2, 0",
}


@with_parameters
def stokes_flow(
    curves: Any,
    data: Any = parameter(
        SOURCES,
        label="Motion",
        examples=_EXAMPLES,
        help="Of each curve, parted by semicolons: rest, tow 1, 0, spin 2, or formulas for u, v.",
    ),
    interior: bool = side_parameter(),
    viscosity: float = viscosity_parameter(),
) -> Dirichlet:
    return Dirichlet(curves, data, Stokes(viscosity), interior)
