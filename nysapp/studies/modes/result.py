"""Modes and resonances, as they are handed out."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lstsq, svd

from nysapp.arrays import Array, as_xy
from nysapp.errors import InputError, check_array, check_integer
from nysapp.geometry.curve import Curve
from nysapp.geometry.placement import test_points
from nysapp.studies.modes.meshes import Method
from nysapp.studies.modes.newton import clusters
from nysapp.studies.modes.window import Window
from nysapp.studies.readings import Reading
from nysapp.text import counted

if TYPE_CHECKING:
    import pandas as pd

_ACROSS = 40  # points of the grid on which a field is scaled


@dataclass(frozen=True, eq=False)
class Mode:
    wavenumber: complex
    error: float  # relative
    method: Method
    vector: Array  # the null vector

    @property
    def square(self) -> Reading:
        """ω², the eigenvalue."""
        square = self.wavenumber**2
        return Reading(square, 2 * self.error * abs(square))

    def field(self, points: Array) -> Array:
        """At any scale."""
        wavenumber = self.wavenumber or self.method.equation.wavenumber
        density = self.method.density(wavenumber, self.vector)
        values = self.method.equation.at(wavenumber).field(density, points)
        return values if self.wavenumber else values + 1  # the constant mode has no density


@dataclass(frozen=True, eq=False, repr=False)
class Modes:
    """In order of rising real part. A double one is there twice."""

    window: Window
    found: tuple[Mode, ...]
    warnings: list[str]  # reasons not to trust the list; empty if there are none
    _mixtures: dict[int, Array] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.found)

    def __repr__(self) -> str:
        window = self.window
        return f"<{counted(len(self), window.noun)} from ω = {window.low:g} to {window.high:g}>"

    @property
    def curve(self) -> Curve:
        return self.window.equation.curve

    @property
    def is_drum(self) -> bool:
        return self.window.equation.interior

    @property
    def wavenumbers(self) -> Array:
        """(M,): real for a drum, and below the real axis for resonances."""
        return np.array(
            [each.wavenumber for each in self.found], float if self.is_drum else complex
        )

    @property
    def errors(self) -> Array:
        """Of each wavenumber, relative to its size."""
        return np.array([each.error for each in self.found], dtype=float)

    @property
    def quality_factors(self) -> Array:
        """Q = Re ω/(2|Im ω|). Where Im ω is within its error of zero, this is a lower bound."""
        if self.is_drum:
            return np.full(len(self), np.inf)
        wavenumbers = self.wavenumbers
        return wavenumbers.real / (
            2 * np.maximum(-wavenumbers.imag, self.errors * abs(wavenumbers))
        )

    def table(self) -> "pd.DataFrame":
        """A row for each, with the scheme and N that gave it."""
        import pandas as pd  # slow to import

        columns = {"wavenumber": self.wavenumbers.real}
        if not self.is_drum:
            columns |= {"imaginary": self.wavenumbers.imag, "quality": self.quality_factors}
        methods = [each.method for each in self.found]
        how = {"scheme": [m.scheme.name for m in methods], "n": [m.mesh.n for m in methods]}
        return pd.DataFrame({**columns, "error": self.errors, **how})

    def field(self, index: int, points: ArrayLike) -> Array:
        """At points (..., 2), and NaN where there is no wave. Its largest size within the curves'
        bounds is about 1. A drum's is real, and those of a double mode are about orthogonal."""
        if not self.found:
            raise InputError(f"The window holds no {self.window.noun}: widen it.")
        index = check_integer("The index", index, -len(self), len(self) - 1) % len(self)
        group = next(each for each in self._multiples if index in each)
        if group[0] not in self._mixtures:
            self._mixtures[group[0]] = self._mixture(group)
        mixture = self._mixtures[group[0]][:, list(group).index(index)]
        values = self._fields(group, check_array("points", points, 2)) @ mixture
        return values.real if self.is_drum else values

    @cached_property
    def _multiples(self) -> list[Array]:
        """Those that cannot be told apart, so that any mixture of them is a mode too."""
        margins = self.errors * np.abs(self.wavenumbers)
        margins = np.minimum(4 * margins + 1e-13 / self.curve.radius, 1e-8 / self.curve.radius)
        return clusters(self.wavenumbers, margins[:, None] + margins)

    def _fields(self, group: Array, points: Array) -> Array:
        return np.stack([self.found[k].field(points) for k in group], axis=-1)

    def _mixture(self, group: Array) -> Array:
        """A column for each field, from the null vectors. They come with any phase and scale."""
        samples = self._fields(group, self._grid)
        samples = samples[~np.isnan(samples[:, 0])]
        spanning = np.hstack([samples.real, samples.imag]) if self.is_drum else samples
        wanted = svd(spanning, full_matrices=False)[0][:, : len(group)]
        peaks = wanted[np.abs(wanted).argmax(axis=0), range(len(group))]
        return lstsq(samples, wanted / peaks)[0]

    @cached_property
    def _grid(self) -> Array:
        """Over the curves' bounds, with points deep inside, which a thin drum needs."""
        outline = as_xy(self.curve.outline())
        low, high = np.nanmin(outline, axis=0), np.nanmax(outline, axis=0)
        sides = np.maximum(high - low, self.curve.radius / 2)
        x, y = ((low + high) / 2 + np.outer(np.linspace(-0.49, 0.49, _ACROSS), sides)).T
        points = np.ravel(x + 1j * y[:, None])
        return as_xy(np.append(points, test_points(self.curve, True)) if self.is_drum else points)
