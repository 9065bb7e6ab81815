"""The ways to subclass that no example shows: a Kernel, a Problem, and a Scheme of local rules."""

from dataclasses import dataclass

import numpy as np

import nysapp as ny


@dataclass(frozen=True)
class Logarithm(ny.Kernel):
    """It takes cos ms to −2π cos(mt)/m, times its strength."""

    strength: float
    has_split = True

    def __call__(self, t, offset):
        return self.strength * np.log(4 * np.sin(offset / 2) ** 2) + 0 * t

    def split(self, t, offset):
        zero = 0 * (t + offset)
        return zero + self.strength, zero


@ny.register
@dataclass(frozen=True)
class Cosine(ny.Problem):
    title = "A cosine"
    statement = "The solution is cos 3t"
    equation = r"2u + \int k u = f"
    identity = 2.0

    @property
    def operator(self):
        return Logarithm(0.1)

    def data(self, t):
        return (2 - 0.2 * np.pi / 3) * np.cos(3 * t)


@dataclass(frozen=True)
class OneNode(ny.Scheme):
    """Half a weight at h/2π on each side, with the density of the target."""

    name = "one-node"
    label = "One node"
    order = 2

    def local_rules(self, mesh):
        h = 2 * np.pi / mesh.n
        yield ny.LocalRule(
            rows=np.arange(mesh.n),
            offsets=np.array([h, -h]) / (2 * np.pi),
            weights=np.array([h, h]) / 2,
            shifts=np.array([0]),
            stencil=np.ones((2, 1)),
        )


for scheme, tolerance in [("kress", 1e-13), ("alpert-10", 1e-10), (OneNode(), 1e-4)]:
    solution = ny.solve(Cosine(), scheme, 100)
    assert np.abs(solution.density - np.cos(3 * solution.nodes)).max() < tolerance
    assert solution.error < tolerance
