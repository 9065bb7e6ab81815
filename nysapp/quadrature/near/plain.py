"""The trapezoid rule, which errs by about exp(−2π d/h) at the distance d from nodes h apart."""

from dataclasses import dataclass

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density
from nysapp.quadrature.near.base import NearMethod, cauchy_sum, sources


@dataclass(frozen=True)
class Plain(NearMethod):
    """On the density's own nodes. It holds from about five spacings out."""

    name = "plain"
    label = "Plain rule"

    def values(self, curve: Curve, density: Density, targets: Array) -> Array:
        points, weights = sources(curve, density.mesh)
        return cauchy_sum(points, weights * density.values, targets)


@dataclass(frozen=True)
class Upsampling(NearMethod):
    """On `factor` times as many nodes. It holds that much nearer, and costs that much more."""

    factor: int = 8
    name = "upsampling"

    @property
    def label(self) -> str:
        return f"Upsampling ×{self.factor}"

    def values(self, curve: Curve, density: Density, targets: Array) -> Array:
        finer = self.mesh(curve, self.factor * density.mesh.n)
        return Plain().values(curve, Density(finer, density(finer.nodes)), targets)
