"""Whether a user's function is a wave that could come in: a solution of Δu + ω²u = 0 on the
obstacles, and all through them."""

from dataclasses import replace

import numpy as np
from scipy.special import jv

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import PERIOD, gauss
from nysapp.geometry.probing import probes
from nysapp.operators.far_field import plane_waves
from nysapp.problems.incoming import OwnWave
from nysapp.text import brief, place

_SHRINKINGS = 4  # of the circles, each by 6, to keep clear of a source beside the curve
_DEFECT, _ROUNDING = 1e-8, 3e-14
_PANELS = (16, 64, 256, 1024)
_DIRECTIONS = np.array([0.3, 1.4, 2.6, 3.9, 5.2])
_SILENT = 1e-8


def checked(wave: OwnWave, wavenumber: complex, curves: list[Curve]) -> OwnWave:
    """With a radius for its gradient. The curves are the outermost ones."""
    wave = _with_radius(wave, wavenumber, curves)
    for curve in curves:
        if curve.closed and not _is_silent(wave, wavenumber, curve):
            raise InputError(
                "The incoming function does not solve Helmholtz's equation all through the "
                f"obstacle at {place(curve.centre, curve.diameter)}: for a source in there, use "
                "ny.LineSource."
            )
    return wave


def _with_radius(wave: OwnWave, wavenumber: complex, curves: list[Curve]) -> OwnWave:
    """A solution's mean on a circle is J₀(ωρ) times its value at the centre."""
    points = np.concatenate([each.point(probes(2000 // (len(curves) + 7))) for each in curves])
    values = wave.values(wavenumber, points)
    smallest = min(each.radius for each in curves)
    if not np.isfinite(values).all():
        where = place(points[~np.isfinite(values)][0], smallest)
        raise InputError(
            f"The incoming function is not finite at {where}: make it so on the curves."
        )
    widest = min(1 / abs(wavenumber), smallest / 8)
    rounding = _ROUNDING * (1 + np.abs(points).max() * abs(wavenumber))
    size = np.abs(values).max() or 1.0
    for radius in widest / 6.0 ** np.arange(_SHRINKINGS):
        trial = replace(wave, radius=float(radius))
        means = trial.on_circles(wavenumber, points).mean(axis=-1)
        defects = np.abs(means - jv(0, wavenumber * radius) * values) / size
        if defects.max() <= _DEFECT * abs(wavenumber * radius) ** 2 + rounding:
            return trial
    where = place(points[np.nan_to_num(defects, nan=np.inf).argmax()], smallest)
    raise InputError(
        f"The incoming function does not solve Helmholtz's equation at {where}: give one with "
        f"Δu + ω²u = 0 for ω = {brief(wavenumber)}, to full precision."
    )


def _is_silent(wave: OwnWave, wavenumber: complex, curve: Curve) -> bool:
    """By Green's identity with plane waves, which tells whether the curve holds a source."""
    earlier: Array | float = np.inf
    for panels in _PANELS:
        cuts = np.union1d(np.linspace(0, PERIOD, panels + 1), curve.joints)
        x, w = gauss(16)
        t = np.ravel(cuts[:-1, None] + np.outer(np.diff(cuts), (x + 1) / 2))
        normals = curve.normal(t) * np.outer(np.diff(cuts), w / 2).ravel()
        points = curve.point(t)
        gradients = wave.gradients(wavenumber, points)
        slopes = gradients[0] * normals.real + gradients[1] * normals.imag
        waves, wave_slopes = plane_waves(wavenumber, _DIRECTIONS, points - curve.centre, normals)
        terms = np.array([waves * slopes, -wave_slopes * wave.values(wavenumber, points)])
        shares = terms.sum(axis=(0, 2)) / np.maximum(np.abs(terms).sum(axis=(0, 2)), 1e-300)
        if np.abs(shares).max() < _SILENT:
            return True
        if np.abs(shares - earlier).max() < 0.01 * np.abs(shares).max():
            return False
        earlier = shares
    return bool(np.abs(shares).max() < 1e3 * _SILENT)
