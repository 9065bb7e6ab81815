"""Quadrature schemes for log-singular kernels. A new one is one file and one line below."""

from collections.abc import Mapping
from types import MappingProxyType

from nysapp.errors import check_name
from nysapp.quadrature.alpert import Alpert
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.helsing import Helsing
from nysapp.quadrature.kapur_rokhlin import KapurRokhlin
from nysapp.quadrature.kress import Kress
from nysapp.quadrature.modified_gauss import ModifiedGauss
from nysapp.quadrature.qbx import Qbx
from nysapp.quadrature.trapezoid import Trapezoid
from nysapp.quadrature.zeta import Zeta

_REGISTRY: list[Scheme] = [
    Trapezoid(),
    *(KapurRokhlin(order) for order in (2, 6, 10)),
    *(Alpert(order) for order in (2, 6, 10, 16)),
    ModifiedGauss(),
    Kress(),
    *(Zeta(order) for order in (16, 42)),
    Helsing(),
    Qbx(),
]
SCHEMES: Mapping[str, Scheme] = MappingProxyType({scheme.name: scheme for scheme in _REGISTRY})


def find_scheme(scheme: str | Scheme) -> Scheme:
    return scheme if isinstance(scheme, Scheme) else SCHEMES[check_name("scheme", scheme, SCHEMES)]
