"""Scattering with a line source or a beam, each under its own name and with its own controls."""

from typing import Any

from nysapp.parameters import parameter, with_parameters
from nysapp.pdes.wavenumber import wavenumber_parameter
from nysapp.problems.incoming import Beam, LineSource
from nysapp.problems.materials import material_parameter
from nysapp.problems.scattering import Scattering


def _place(start: float, axis: str) -> Any:
    return parameter(start, label=f"Source {axis}", stops=(), help="Or drag the source.")


@with_parameters
def line_source(
    curves: Any,
    wavenumber: complex = wavenumber_parameter(),
    source_x: float = _place(-1.3, "x"),
    source_y: float = _place(0.2, "y"),
    material: Any = material_parameter(),
) -> Scattering:
    return Scattering(
        curves, wavenumber, material=material, incoming=LineSource(source_x, source_y)
    )


@with_parameters
def beam(
    curves: Any,
    wavenumber: complex = wavenumber_parameter(),
    source_x: float = _place(-1.3, "x"),
    source_y: float = _place(0.2, "y"),
    waist: float = parameter(0.2, stops=(), help="Half the beam's width, where it starts."),
    aim: float = parameter(
        0.0, angle=True, stops=(), label="Aim", help="Degrees anticlockwise from the x axis."
    ),
    material: Any = material_parameter(),
) -> Scattering:
    wave = Beam(source_x, source_y, waist, aim)
    return Scattering(curves, wavenumber, material=material, incoming=wave)


for _maker in (line_source, beam):
    vars(_maker).update(takes_arcs=True, nests=True)
