"""An equation of your own: Yukawa's, Δu = κ²u, for a potential that is screened.

Its Green's function is all that it takes to get every scheme, the field and the fast solver.
To see it on the page: nysapp serve --plugin examples/yukawa.py
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import k0, k1

import nysapp as ny


@ny.register  # so that Dirichlet and Neumann offer it too
@dataclass(frozen=True)
class Yukawa(ny.PDE):
    decay: float = ny.parameter(3.0, 0.1, 30, symbol="κ", help="One over the screening length.")

    def green(self, r):
        """G = K₀(κr)/2π, and its first two derivatives."""
        value = k0(self.decay * r) / (2 * np.pi)
        slope = -self.decay * k1(self.decay * r) / (2 * np.pi)
        return value, slope, self.decay**2 * value - slope / r


@ny.register
@dataclass(frozen=True)
class ScreenedCore(ny.BoundaryProblem):
    """u = Dσ inside, where −σ/2 + Dσ = f on the curve."""

    decay: float = ny.parameter(3.0, 0.1, 30, symbol="κ", help="One over the screening length.")

    statement = "A screened potential is rebuilt inside from its values on the curve"
    equation = r"-\tfrac{1}{2}\sigma + D\sigma = \cosh \kappa x"
    identity = -0.5
    interior = True

    @property
    def operator(self):
        return ny.layers(Yukawa(self.decay), self.curve).double

    def exact_field(self, points):
        return np.cosh(self.decay * points[..., 0])

    def data(self, t):
        return self.exact_field(self.points(t))


if __name__ == "__main__":
    kite = ny.curves.kite()
    print(ny.convergence(ScreenedCore(kite), ["trapezoid", "alpert-10", "kress"], [64, 128, 256]))

    # A charged disc: the potential outside is K₀(κr)/K₀(κ).
    disc = ny.Dirichlet(ny.curves.circle(), 1, Yukawa(2), interior=False)
    solution = ny.solve(disc, "kress", 64)
    assert abs(solution.field([3, 0]) - k0(6) / k0(2)) < 1e-13
    assert abs(solution.fluxes[0] + 4 * np.pi * k1(2) / k0(2)) < 1e-12
