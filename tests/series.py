"""The unit disc in the wave exp(iωx), by its series in 60 digits. It shares no code with nysapp."""

from functools import cache

import mpmath
import numpy as np

mp = mpmath.MPContext()
mp.dps = 60


class Disc:
    def __init__(self, wavenumber, material):
        self.k = mp.mpmathify(wavenumber)
        self.material = material
        self._circles = {}
        self.modes = range(int(abs(wavenumber) + 6 * abs(wavenumber) ** 0.5) + 14)
        self.terms = [self._term(material, m) for m in self.modes]

    def _term(self, material, m):
        """b in the scattered wave Σ i^m b H_m(ωr) exp(imθ)."""
        k, kind = self.k, type(material).__name__
        value, slope = (0, 1) if kind == "Soft" else (1, 0)
        if kind == "Impedance":
            slope = -1j * k * material.lam
        if kind == "Penetrable":
            inner = k * material.index
            value = mp.besselj(m, inner)
            slope = material.ratio * inner * mp.besselj(m, inner, 1)
        j_slope = k * mp.besselj(m, k, 1)
        h_slope = k * (mp.hankel1(m - 1, k) - mp.hankel1(m + 1, k)) / 2
        top = value * j_slope - slope * mp.besselj(m, k)
        return top / (slope * mp.hankel1(m, k) - value * h_slope)

    def _sum(self, terms):
        return 2 * sum(terms) - terms[0]

    @property
    def scattered(self):
        return float(4 / self.k * self._sum([abs(b) ** 2 for b in self.terms]))

    @property
    def absorbed(self):
        """By the optical theorem, which cancels; but there are digits to spare."""
        absorbed = -4 / self.k * self._sum([b.real + abs(b) ** 2 for b in self.terms])
        return float(absorbed) if abs(absorbed) > 1e-45 else 0.0

    def far_field(self, angles):
        scale = mp.sqrt(2 / (mp.pi * self.k)) * mp.expjpi(-0.25)
        return self._cosine_series([scale * b for b in self.terms], angles)

    def field(self, radius, angles):
        """The total wave less the incident one, on a circle. Inside, only if it is penetrable."""
        if radius not in self._circles:
            self._circles[radius] = [1j**m * self._mode(m, radius) for m in self.modes]
        return self._cosine_series(self._circles[radius], angles)

    def _mode(self, m, radius):
        k, b = self.k, self.terms[m]
        if radius >= 1:
            return b * mp.hankel1(m, k * radius)
        inner = k * self.material.index
        total = mp.besselj(m, k) + b * mp.hankel1(m, k)
        return total * mp.besselj(m, inner * radius) / mp.besselj(m, inner) - mp.besselj(
            m, k * radius
        )

    def _cosine_series(self, terms, angles):
        terms = np.array([complex(each) for each in terms])
        terms[1:] *= 2
        return np.cos(np.outer(angles, self.modes)) @ terms


disc = cache(Disc)
