"""Equations of a user's own, on public names only."""

from dataclasses import dataclass

import numpy as np
from scipy.special import k0, k1

import nysapp as ny


@dataclass(frozen=True)
class Yukawa(ny.PDE):
    decay: float = 2.0

    def green(self, r):
        value = k0(self.decay * r) / (2 * np.pi)
        slope = -self.decay * k1(self.decay * r) / (2 * np.pi)
        return value, slope, self.decay**2 * value - slope / r


@dataclass(frozen=True)
class Creeping(ny.PDE):
    """Stokes's equations with unit viscosity: the Stokeslet and the stresslet."""

    components = 2

    def single(self, d):
        square = (d * d).sum(axis=0)
        logarithm = np.multiply.outer(np.eye(2), -np.log(square) / 2)
        return (logarithm + d[:, None] * d / square) / (4 * np.pi)

    def double(self, d, n, n_dot_d):
        return d[:, None] * d * n_dot_d / (np.pi * (d * d).sum(axis=0) ** 2)


@dataclass(frozen=True)
class SplitCreeping(Creeping):
    def log_factors(self, d, n, n_dot_d):
        ones = np.multiply.outer(np.eye(2), np.ones_like(n_dot_d))
        return -ones / (8 * np.pi), 0 * ones


@dataclass(frozen=True)
class Grained(ny.PDE):
    """4u_xx + u_yy = 0: conduction in a material with a grain."""

    def single(self, d):
        return -np.log(d[0] ** 2 / 4 + d[1] ** 2) / (8 * np.pi)

    def double(self, d, n, n_dot_d):
        return n_dot_d / (4 * np.pi * (d[0] ** 2 / 4 + d[1] ** 2))


@dataclass(frozen=True)
class Drifting(ny.PDE):
    """Δu = 2u_x: diffusion in a stream, which is not self-adjoint."""

    def single(self, d):
        return np.exp(d[0]) * k0(np.hypot(*d)) / (2 * np.pi)

    def double(self, d, n, n_dot_d):
        r = np.hypot(*d)
        return np.exp(d[0]) * k1(r) * n_dot_d / (2 * np.pi * r) - n[0] * self.single(d)


@dataclass(frozen=True)
class DriftingWithAdjoint(Drifting):
    def adjoint(self, d, n, n_dot_d):
        return -self.double(d, n, n_dot_d)
