"""The regions of a scene, which follow from how its curves lie: what fills each, and its field.

A region has the number of the curve round it, and the outermost one has None.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import CrossingError, InputError, quoted
from nysapp.geometry.boundary import as_boundary, parts_of
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density
from nysapp.geometry.origin import cutouts_of, has_cutouts, without_cutouts
from nysapp.operators.layer import LayerKernel
from nysapp.problems.materials import Hard, Material, Penetrable, Soft
from nysapp.problems.wedge import check_corners
from nysapp.text import counted, place

Materials = Material | tuple[Material, ...]


@dataclass(frozen=True)
class Regions:
    curve: Curve
    material: Materials  # one for all, or one for each curve

    @classmethod
    def of(cls, curves: Any, material: Any) -> "Regions":
        """From a user's arguments, checked. A list of equal materials on curves that lie apart
        becomes that one."""
        given = parts_of(curves)
        material = _checked(material, len(given))
        if any(map(has_cutouts, given)):
            curves, material = with_cutouts(given, material)
        boundary = as_boundary(curves, nested=True)
        if isinstance(material, tuple) and len(set(material)) == 1 and not boundary.is_nested:
            material = material[0]
        regions = cls(boundary, material)
        regions._check()
        return regions

    @cached_property
    def materials(self) -> tuple[Material, ...]:
        """For each curve."""
        if isinstance(self.material, tuple):
            return self.material
        return filled_in(self.curve, self.material, [None] * len(self.curve.parts))

    @property
    def is_uniform(self) -> bool:
        """Whether the curves lie apart, and are of one material."""
        return not (isinstance(self.material, tuple) or self.curve.is_nested)

    @cached_property
    def penetrable(self) -> tuple[bool, ...]:
        return tuple(each.inside(1.0) is not None for each in self.materials)

    def wavenumber(self, region: int | None, outermost: complex) -> complex:
        if region is None:
            return outermost
        inside = self.materials[region].inside(outermost)
        assert inside is not None
        return inside

    def weight(self, region: int | None, outermost: complex) -> complex:
        """The product of the ratios on the way in. Times ∂ₙu, it is continuous across the
        curves."""
        if region is None:
            return 1.0
        ratio = self.materials[region].flux(outermost)[1]
        return ratio * self.weight(self.curve.parents[region], outermost)

    @cached_property
    def children(self) -> dict[int | None, list[int]]:
        """The curves that lie right within each region."""
        found: dict[int | None, list[int]] = {k: [] for k in (None, *range(len(self.materials)))}
        for k, parent in enumerate(self.curve.parents):
            found[parent].append(k)
        return found

    def __iter__(self) -> Iterator[tuple[Curve, Material, int | None]]:
        """Each curve, its material and the region round it."""
        return zip(self.curve.parts, self.materials, self.curve.parents, strict=True)

    def _check(self) -> None:
        for k, (curve, material, parent) in enumerate(self):
            if parent is not None and not self.penetrable[parent]:
                raise CrossingError(
                    f"Obstacle {k + 1} lies inside obstacle {parent + 1}, at "
                    f"{place(curve.centre, curve.diameter)}, where no wave gets in: make obstacle "
                    f"{parent + 1} penetrable, or move them apart.",
                    np.array([curve.centre]),
                    self.curve.outline(),
                )
            if curve.has_ends:
                self._check_screen(material)
            if parent is None and isinstance(material, Penetrable):
                Penetrable(material.index, material.ratio)  # which refuses a gain
            if self.penetrable[k]:
                check_corners(curve, complex(material.flux(1.0)[1]))

    def _check_screen(self, material: Material) -> None:
        if not isinstance(material, Soft | Hard):
            raise InputError(
                f"An open arc cannot be {material.adjective}, since it has no inside: choose "
                "the soft or the hard material, or close the curve."
            )
        if isinstance(material, Hard) and not self.is_uniform:
            raise InputError(
                "A hard open arc is hypersingular, and no scheme corrects that beside another "
                "material's logarithm: make the arc soft, close it, or make all the curves hard."
            )

    def potentials(
        self, kernels: Sequence[LayerKernel], density: Density, points: Array, **how: Any
    ) -> tuple[Array, dict[int, Array]]:
        """The layers' field at complex points (M,), and which of the points each inner region has.
        It is NaN where no wave gets in, and a point on a curve counts as outside that. With
        gradient=True it is the gradient, (M, 2)."""
        total = np.zeros((len(points), 2) if how.get("gradient") else len(points), complex)
        found: dict[int, Array] = {}

        def layers(k: int, chosen: Array, interior: bool) -> Array:
            curve, own = self.curve.parts[k], density.on_curve(k, kernels[k].unknowns)
            return beside(curve, kernels[k], own, points[chosen], interior, **how)

        pending: list[tuple[int | None, Array]] = [(None, np.arange(len(points)))]
        while pending:
            region, left = pending.pop()
            for k in self.children[region]:
                values = layers(k, left, interior=False)
                is_inside = np.isnan(values if values.ndim == 1 else values[:, 0])
                total[left] += values
                if self.penetrable[k] and is_inside.any():
                    total[left[is_inside]] = layers(k, left[is_inside], interior=True)
                    pending.append((k, left[is_inside]))
                left = left[~is_inside]
            if region is not None:
                found[region] = left
        return total, found


def beside(
    curve: Curve, kernel: LayerKernel, density: Density, points: Array, interior: bool,
    corrected: bool = True, gradient: bool = False,
) -> Array:  # fmt: skip
    """One curve's potential or its gradient at complex points (M,), and NaN on the other side."""
    targets = points - (curve.centre - kernel.curve.centre)
    side: dict[str, Any] = {"interior": interior, "rounding": np.spacing(abs(curve.centre))}
    if gradient:
        return kernel.gradient(density, targets, **side).T
    return kernel.potential(density, targets, corrected, **side).T


def filled_in(
    boundary: Curve, usual: Material, own: Sequence[Material | None]
) -> tuple[Material, ...]:
    """The curves with no material of their own get the usual one. But such a curve right within
    another of them is a hole in it."""

    def is_hole(k: int) -> bool:
        parent = boundary.parents[k]
        return parent is not None and own[parent] is None and not is_hole(parent)

    return tuple(each or (usual.hole if is_hole(k) else usual) for k, each in enumerate(own))


def with_cutouts(curves: Sequence[Curve], material: Materials) -> tuple[list[Curve], Materials]:
    """After the curves come the holes that the penetrable ones had in their file."""
    materials = list(material) if isinstance(material, tuple) else [material] * len(curves)
    every = list(map(without_cutouts, curves))
    for curve, own in zip(curves, materials.copy(), strict=True):
        if own.inside(1.0) is None:
            continue
        for cutout, is_hole in cutouts_of(curve):
            if not any(_is_alike(cutout, each) for each in curves):
                every.append(cutout)
                materials.append(own.hole if is_hole else own)
    return every, tuple(materials) if isinstance(material, tuple) else material


def _is_alike(one: Curve, other: Curve) -> bool:
    return abs(one.centre - other.centre) + abs(one.radius - other.radius) < 1e-9 * one.radius


def _checked(material: Any, count: int) -> Materials:
    is_list = isinstance(material, list | tuple)
    for each in material if is_list else [material]:
        if not isinstance(each, Material):
            raise InputError(
                f"The material cannot be {quoted(each)}: pass ny.Soft(), ny.Hard(), "
                "ny.Impedance(1) or ny.Penetrable(1.5)."
            )
    if is_list and len(material) != count:
        raise InputError(
            f"The list has {counted(len(material), 'material')} for {counted(count, 'curve')}: "
            "give one for each curve, or one for all."
        )
    return tuple(material) if is_list else material
