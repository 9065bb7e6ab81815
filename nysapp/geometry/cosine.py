"""The cosine substitution on an open arc: t = π(1 − cos θ), with evenly spaced θ from 0 to π.

A single layer's density σ goes as r^−½ at an end, and a double layer's μ as r^½. So σ sin θ or μ is
a smooth and periodic function of θ, even or odd.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import fft

from nysapp.arrays import Array
from nysapp.geometry.corner_panels import CornerPanels
from nysapp.geometry.dyadic import DyadicPanels, Recovered
from nysapp.geometry.mesh import PERIOD, Density, Equispaced, Mesh, gauss, lagrange

_ORDER = 16
_FEWEST_PANELS = 12


def parameter_at(angles: Array) -> Array:
    return PERIOD * np.sin(angles / 2) ** 2


def angle_at(t: Array) -> Array:
    return 2 * np.arcsin(np.sqrt(np.clip(t / PERIOD, 0, 1)))


@dataclass(frozen=True)
class CosineMesh(Mesh):
    """The Gauss–Chebyshev rule."""

    n: int
    vanishing: bool  # whether the density goes as r^½ at the ends, and not as r^−½
    closed = False

    @property
    def step(self) -> float:
        return np.pi / self.n

    @property
    def angles(self) -> Array:
        return self.step * (np.arange(self.n) + 0.5)

    @property
    def nodes(self) -> Array:
        return parameter_at(self.angles)

    @property
    def weights(self) -> Array:
        return self.step * np.pi * np.sin(self.angles)

    @property
    def unfolded(self) -> Equispaced:
        """The angles of a whole period, which goes along the arc and back."""
        return Equispaced(2 * self.n, closed=False)

    def spanned(self, steps: float) -> Array:
        """The most of the parameter that so many steps from each node can take."""
        angle = steps * self.step
        return np.pi * angle * (np.sin(self.angles) + angle / 2)

    def reach(self, values: Array) -> Array:
        return self.spanned(7)

    @property
    def pieces(self) -> int:
        return -(-self.n // 4)

    def evened(self, t: Array) -> Array:
        return 2 * angle_at(t)

    def piecewise(self, values: Array) -> tuple[float, Array]:
        """Of a function that is smooth up to the ends."""
        angles = self.angles[:, None] + self.step * gauss(_ORDER)[0] / 2
        return 0.0, self._series(np.concatenate([values, values[..., ::-1]], axis=-1), angles)

    def periodic(self, values: Array) -> Array:
        """From a density at the nodes, to its smooth form at the `unfolded` ones."""
        if self.vanishing:
            return np.concatenate([values, -values[..., ::-1]], axis=-1)
        smooth = values * np.sin(self.angles)
        return np.concatenate([smooth, smooth[..., ::-1]], axis=-1)

    def density_at(self, values: Array, angles: Array) -> Array:
        """Of a density, from its values at the nodes."""
        smooth = self._series(self.periodic(values), angles)
        return smooth if self.vanishing else smooth / np.sin(angles)

    def _series(self, unfolded: Array, angles: Array) -> Array:
        return Density(Equispaced(2 * self.n), unfolded)(angles - self.step / 2)

    def gathered(self, weights: Array) -> Array:
        """Weights on a density at a finer mesh's nodes, as weights on this one's: the transpose of
        `density_at`."""
        if self.vanishing:
            return fft.dst(fft.dst(weights, 2)[..., : self.n], 3) / (2 * self.n)
        finer = CosineMesh(weights.shape[-1], self.vanishing)
        moments = fft.dct(weights / np.sin(finer.angles), 2)[..., : self.n]
        return fft.dct(moments, 3) * np.sin(self.angles) / (2 * self.n)

    def recovered(self, unknown: Density) -> Recovered:
        """On panels, which can follow the density into the ends."""
        count = max(_FEWEST_PANELS, self.pieces)
        middle = parameter_at(np.pi * np.arange(3, count - 2) / count)
        # Nearer to an end, even steps of the angle would more than double the distance from it.
        near = middle[0] * np.array([0, 1 / 8, 1 / 4, 1 / 2])
        breaks = (*near.tolist(), *middle.tolist(), *(PERIOD - near[::-1]).tolist())
        fine = DyadicPanels.of(CornerPanels(breaks, _ORDER, False, (0.0,)), self)
        return Recovered(fine, unknown, partial(self._on_panels, unknown.values, fine))

    def _on_panels(self, values: Array, fine: DyadicPanels) -> Array:
        """The far half is done as the mirror image of a near one, so that rounding spares it."""
        near, lengths = fine.ends[:-1] < np.pi, fine.meant_lengths
        first = self._from_an_end(values, lengths[near])
        last = self._from_an_end(values[..., ::-1], lengths[~near][::-1])
        return np.concatenate([first, last[..., ::-1]], axis=-1)

    def _from_an_end(self, values: Array, lengths: Array) -> Array:
        """At the Gauss nodes of panels from t = 0 on. The first is a tip, so it is weighted."""
        x, w = gauss(_ORDER)
        starts = np.cumsum(lengths) - lengths
        t = starts[:, None] + np.outer(lengths, (x + 1) / 2)
        found = self.density_at(values, angle_at(t))
        roots, root_weights = (gauss(2 * _ORDER)[0] + 1) / 2, gauss(2 * _ORDER)[1]
        masses = self.density_at(values, angle_at(lengths[0] * roots**2)) * roots * root_weights
        found[..., 0, :] = np.einsum("...p,pj->...j", masses, lagrange(x, 2 * roots**2 - 1)) * 2 / w
        return found.reshape(*values.shape[:-1], -1)
