"""A kernel of your own: Δu = ω²u inside a curve, with u given on it.

The fundamental solution is K₀(ωr)/2π. With its double layer D, u = Dσ and −σ/2 + Dσ = f.
To see it on the page: nysapp serve --plugin examples/own_kernel.py
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import k1

import nysapp as ny


@dataclass(frozen=True)
class ScreenedDoubleLayer(ny.LayerKernel):
    decay: float

    def green(self, distance, along_normal):
        return self.decay * k1(self.decay * distance) * along_normal / (2 * np.pi * distance)


@ny.register
@dataclass(frozen=True)
class Screened(ny.BoundaryProblem):
    decay: float = 3.0

    title = "Screened potential"
    statement = "A screened potential is rebuilt inside from its values on the curve"
    equation = r"-\tfrac{1}{2}\sigma + D\sigma = e^{3x}"
    identity = -0.5
    interior = True

    @property
    def operator(self):
        return ScreenedDoubleLayer(self.curve, self.decay)

    def exact_field(self, points):
        return np.exp(self.decay * points[..., 0])

    def data(self, t):
        return self.exact_field(self.points(t))


if __name__ == "__main__":
    solution = ny.solve(Screened(ny.curves.kite()), "alpert-16", 300)
    print(f"Error {solution.error:.0e} inside, and {solution.field_error:.0e} up to the curve")
    assert solution.error < solution.field_error < 1e-11
