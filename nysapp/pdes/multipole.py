"""Sums over all pairs of points by FMMLIB (Gimbutas and Greengard), through pyfmmlib."""

from typing import Any

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.pdes.base import FastSum

_PRECISION = 4  # FMMLIB's code for 12 digits; it delivers 13


def size_of(points: Array) -> float:
    """FMMLIB's tree wants points of about unit size, so its kernel is in this unit."""
    return float(2 * np.abs(points - points.mean()).max())


def summing(kernel: Any, points: Array, normals: Array) -> FastSum:
    from pyfmmlib import fmm_part

    size = size_of(points)
    scaled = as_xy((points - points.mean()) / size)
    directions = as_xy(normals)

    def sums(charges: Array, dipoles: Array | None, slopes: bool) -> tuple[Array, Array | None]:
        sources = {"mop_charge": charges}
        if dipoles is not None:
            sources |= {"dip_charge": dipoles / size, "dipvec": directions}
        if not slopes:
            return fmm_part("p", _PRECISION, kernel, scaled, **sources), None
        values, gradient = fmm_part("pg", _PRECISION, kernel, scaled, **sources)
        return values, (gradient * directions).sum(axis=1) / size

    return sums
