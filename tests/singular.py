"""Equations for each singularity whose kernels vary along the diagonal, with exact solutions.

Nothing here comes from nysapp but the classes: the Fourier coefficients are closed forms.
"""

from dataclasses import dataclass

import mpmath as mp
import numpy as np

import nysapp as ny

EVERY = [ny.Log(), ny.Power(0.5), ny.Power(0.9), ny.Power(-0.5), ny.Cauchy(), ny.Hypersingular()]
FAMILIES = ["kapur-rokhlin", "alpert", "zeta", "panel"]
PAIRINGS = [
    (each, family)
    for each in EVERY
    for family in FAMILIES
    if each != ny.Hypersingular() or family in ("kapur-rokhlin", "zeta")
]


def spike(singularity, offset):
    sine = np.abs(2 * np.sin(offset / 2))
    if isinstance(singularity, ny.Power):
        return sine**-singularity.alpha
    if isinstance(singularity, ny.Cauchy):
        return 0.5 / np.tan(offset / 2)
    return 2 * np.log(sine) if isinstance(singularity, ny.Log) else sine**-2.0


@mp.workdps(30)
def coefficient(singularity, m):
    """∫ S(δ) exp(imδ) dδ."""
    if isinstance(singularity, ny.Power):
        a = mp.mpf(singularity.alpha)
        ends = mp.rgamma(1 - a / 2 + m) * mp.rgamma(1 - a / 2 - m)
        return float(2 * mp.pi * (-1) ** abs(m) * mp.gamma(1 - a) * ends)
    if isinstance(singularity, ny.Cauchy):
        return 1j * np.pi * np.sign(m)
    if isinstance(singularity, ny.Log):
        return -2 * np.pi / abs(m) if m else 0.0
    return -np.pi * abs(m)


@dataclass(frozen=True)
class Manufactured:
    """u = cos mt + 1, with φ = c (2 + cos(t + s)), ψ = `smooth`·cos(t − 2s), and `log` times a
    logarithm."""

    singularity: object
    mode: int = 7
    smooth: float = 0.1
    log: float = 0.0

    @property
    def size(self):
        return -0.1 if isinstance(self.singularity, ny.Hypersingular) else 0.03

    def u(self, t):
        return np.cos(self.mode * t) + 1

    def phi(self, t, s):
        return self.size * (2 + np.cos(t + s))

    def psi(self, t, s):
        return self.smooth * np.cos(t - 2 * s)

    def kernel(self, t, s):
        values = self.phi(t, s) * spike(self.singularity, s - t) + self.psi(t, s)
        return values + self.log * spike(ny.Log(), s - t) if self.log else values

    def rhs(self, t):
        """ψ is orthogonal to u."""
        total = self.u(t) + 0j
        for m in (0, self.mode):
            for k, share in ((-1, 0.5), (0, 2), (1, 0.5)):
                factor = self.size * share * coefficient(self.singularity, m + k)
                total += factor * np.exp(1j * (m + 2 * k) * t)
            total += self.log * coefficient(ny.Log(), m) * np.exp(1j * m * t)
        return total.real

    def problem(self, split=True):
        parts = (self.phi, self.psi) if split else None
        return ny.SingularEquation(self.kernel, self.rhs, self.singularity, parts)

    def error(self, scheme, n, split=True):
        solution = ny.solve(self.problem(split), scheme, n)
        return np.abs(solution.density - self.u(solution.nodes)).max() / 2
