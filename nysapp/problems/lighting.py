"""An incoming wave among the regions of a scene: where its sources lie, and the data it gives."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from nysapp.arrays import Array, as_xy
from nysapp.errors import CrossingError, InputError
from nysapp.geometry.locating import innermost, side_of
from nysapp.operators.operator import Operator
from nysapp.problems import own_wave
from nysapp.problems.incoming import Beam, Incoming, OwnWave, WaveSum
from nysapp.problems.regions import Regions
from nysapp.text import brief, place

_TOUCHING = 1e-5  # of a curve's diameter


@dataclass(frozen=True, eq=False)
class Lighting:
    regions: Regions
    wavenumber: complex
    whole: Incoming
    by_region: dict[int | None, Incoming]  # the part of it that starts in each

    def data(self, k: int, own: Operator, t: Array) -> Array:
        """On curve k at its own parameters (M,), as (equations, M). Each face takes from the wave
        in its region what it takes from the layers there."""
        curve = self.regions.curve.parts[k]
        points, normals = curve.point(t), np.sign(curve.normal(t))
        data = np.zeros((own.unknowns, len(t)), complex)
        for region, term in zip((self.regions.curve.parents[k], k), own.media, strict=False):
            if wave := self.by_region.get(region):
                data -= np.outer(term.values, wave.values(term.pde.k, points))
            if wave and any(term.slopes):
                along_x, along_y = wave.gradients(term.pde.k, points)
                data -= np.outer(term.slopes, along_x * normals.real + along_y * normals.imag)
        data[own.crowded_unknowns[0]] *= curve.crowding(t)
        return data

    def direct(self, region: int | None, points: Array, gradient: bool = False) -> Array:
        """What adds to a region's layers to give the total wave less the incoming one."""
        missing = np.zeros((2, len(points)) if gradient else len(points), complex)
        for other, wave in self.by_region.items():
            function = wave.gradients if gradient else wave.values
            if other != region:
                missing -= function(self.wavenumber, points)
            elif region is not None:
                own = self.regions.wavenumber(region, self.wavenumber)
                missing += function(own, points) - function(self.wavenumber, points)
        return missing.T

    def direct_far_field(self, angles: Array) -> Array | float:
        """The same far away."""
        enclosed = (wave for region, wave in self.by_region.items() if region is not None)
        return -sum(wave.far_field(self.wavenumber, angles) for wave in enclosed)  # type: ignore[misc]


@lru_cache(maxsize=16)
def lighting(regions: Regions, wavenumber: complex, incoming: Incoming) -> Lighting:
    """Refuses a wave that cannot come in there."""
    terms: dict[int | None, list[tuple[complex, Incoming]]] = {}
    for factor, wave in incoming.terms:
        if isinstance(wave, OwnWave):
            outermost = [regions.curve.parts[k] for k in regions.children[None]]
            wave = own_wave.checked(wave, wavenumber, outermost)
        if isinstance(wave, Beam):
            _check_beam(regions, wave, wavenumber)
        terms.setdefault(_region_of(regions, wave), []).append((factor, wave))
    whole = WaveSum(tuple(term for each in terms.values() for term in each))
    by_region: dict[int | None, Incoming] = {k: WaveSum(tuple(v)) for k, v in terms.items()}
    return Lighting(regions, wavenumber, whole, by_region)


def _region_of(regions: Regions, wave: Incoming) -> int | None:
    point = wave.position
    if point is None:
        return None
    subject = f"The {wave.noun} at {place(point, regions.curve.diameter)}"
    for k, curve in enumerate(regions.curve.parts):
        if side_of(curve, point)[1] < _TOUCHING * curve.diameter:
            raise InputError(f"{subject} lies on obstacle {k + 1}: move it off the curve.")
    region = innermost(regions.curve, point)
    if region is not None and not regions.penetrable[region]:
        raise InputError(
            f"{subject} lies inside obstacle {region + 1}, which carries no wave: move it out, or "
            "make that penetrable."
        )
    if region is not None and isinstance(wave, Beam):
        raise InputError(f"{subject} starts inside obstacle {region + 1}: move it out.")
    return region


def _check_beam(regions: Regions, beam: Beam, wavenumber: complex) -> None:
    ends = beam.ends(wavenumber)
    line = shapely.LineString(as_xy(ends))
    for k, curve in enumerate(regions.curve.parts):
        outline = shapely.LineString(as_xy(curve.outline()))
        if line.distance(outline) < 100 * _TOUCHING * curve.diameter:
            where = shapely.get_coordinates(shapely.shortest_line(line, outline))[:1] @ [1, 1j]
            raise CrossingError(
                f"The beam comes from a line of length ω·waist² = {brief(abs(ends[1] - ends[0]))}, "
                f"which meets obstacle {k + 1} at {place(where[0], curve.diameter)}: move it, turn "
                "it, or narrow its waist.",
                where,
                ends,
            )
