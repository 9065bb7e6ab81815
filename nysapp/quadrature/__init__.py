"""Quadrature schemes for singular kernels. A new one is one file and one line below."""

from collections.abc import Mapping
from types import MappingProxyType

from nysapp.errors import InputError, check_hashable, check_name
from nysapp.quadrature.alpert import Alpert
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.helsing import Helsing
from nysapp.quadrature.kapur_rokhlin import KapurRokhlin
from nysapp.quadrature.kress import Kress
from nysapp.quadrature.modified_gauss import ModifiedGauss
from nysapp.quadrature.qbx import Qbx
from nysapp.quadrature.rcip import Rcip
from nysapp.quadrature.trapezoid import Trapezoid
from nysapp.quadrature.zeta import Zeta

BUILT_IN: list[Scheme] = [
    Trapezoid(),
    *(KapurRokhlin(order) for order in (2, 6, 10)),
    *(Alpert(order) for order in (2, 6, 10, 16)),
    ModifiedGauss(),
    Kress(),
    *(Zeta(order) for order in (16, 42)),
    Helsing(),
    Qbx(),
    Rcip(),
]
BY_NAME = {scheme.name: scheme for scheme in BUILT_IN}  # `register` adds to it
SCHEMES: Mapping[str, Scheme] = MappingProxyType(BY_NAME)


def find_scheme(scheme: str | Scheme) -> Scheme:
    """A name's scheme. A scheme object is itself, whatever else has its name."""
    if isinstance(scheme, type) and issubclass(scheme, Scheme):
        raise InputError(
            f"{scheme.__name__} is a class: pass one of its kind, {scheme.__name__}()."
        )
    if not isinstance(scheme, Scheme):
        return SCHEMES[check_name("scheme", scheme, SCHEMES)]
    if not isinstance(getattr(scheme, "name", None), str):
        raise InputError(f"{type(scheme).__name__} has no name: give it one, as in name = 'mine'.")
    return check_hashable(scheme)
