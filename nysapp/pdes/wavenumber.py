"""The wavenumber's declaration. The classes that use it share one control on the page."""

from typing import Any

from nysapp.parameters import parameter

_STOPS = (
    *(0.001, 0.01, 0.1, 0.3, 0.5, 1, 1.5, 2, 2.8, 4, 5, 7, 10, 14, 20, 28, 40, 50, 70),
    *(100, 140, 200, 280, 400, 500),
)


def wavenumber_parameter() -> Any:
    """It has no fixed range, since what can be solved depends on the size of the curve."""
    return parameter(
        start=28.0, symbol="ω", stops=_STOPS, help="2π over the wavelength; 5+0.5i is lossy."
    )
