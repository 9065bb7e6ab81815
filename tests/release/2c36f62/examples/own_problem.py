"""A problem of your own: the wave from a line source meets a sound-soft obstacle.

The scattered wave is u = (D − iωS)σ, where σ/2 + (D − iωS)σ = −u_inc on the curve.
To see it on the page: nysapp serve --plugin examples/own_problem.py
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import hankel1

import nysapp as ny


@ny.register
@dataclass(frozen=True)
class LineSource(ny.BoundaryProblem):
    wavenumber: float
    angle: float = 0.0  # the direction from the source to the obstacle

    statement = "The wave from a line source scatters off a sound-soft obstacle"
    equation = r"\tfrac{1}{2}\sigma + (D - i\omega S)\sigma = -u^{\text{inc}}"
    identity = 0.5

    @property
    def operator(self):
        D = ny.double_layer(self.curve, self.wavenumber)
        S = ny.single_layer(self.curve, self.wavenumber)
        return D - 1j * self.wavenumber * S

    @property
    def source(self):
        return self.curve.centre - 1.5 * self.curve.radius * np.exp(1j * self.angle)

    def incident(self, points):
        return 0.25j * hankel1(0, self.wavenumber * np.abs(points @ [1, 1j] - self.source))

    def data(self, t):
        return -self.incident(self.points(t))


if __name__ == "__main__":
    problem = LineSource(ny.curves.kite(), wavenumber=5)
    print(ny.convergence(problem, ["kress", "alpert-10", "qbx"], [64, 128, 256]))

    # Reciprocity: its far field is the plane wave's scattered field at the source.
    far = ny.solve(problem, "kress", 256).far_field(1.0)
    plane = ny.solve(ny.Scattering(problem.curve, 5, angle=1.0 + np.pi), "kress", 256)
    at_source = plane.field([problem.source.real, problem.source.imag])
    assert abs(far - np.exp(1j * np.pi / 4) / np.sqrt(8 * np.pi * 5) * at_source) < 1e-13
