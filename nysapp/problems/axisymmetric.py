"""The interior Dirichlet problem for Laplace's equation in a body of revolution."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, check_array, check_integer, check_name, quoted
from nysapp.geometry.curve import Curve
from nysapp.geometry.gallery import starfish
from nysapp.geometry.grading import graded
from nysapp.geometry.meridian import deep_in_section, meridian
from nysapp.geometry.mesh import Density
from nysapp.geometry.placement import ring
from nysapp.operators.modal import ModalDoubleLayer
from nysapp.problems.base import Problem

MAX_MODES = 401
STRENGTHS = np.array([1.0, -0.7, 0.8])


@dataclass(frozen=True)
class _Body:
    curve: Curve  # r + iz
    charges: tuple[complex, ...]  # far enough out that mode 50 of the data is below 1e-15
    test_points: tuple[complex, ...]


_STAR = starfish()
_CHARGE_AZIMUTHS = np.array([0.3, 2.4, -1.9])
_AROUND_UNIT_BALL = (1.9 + 0.9j, 1.7 - 1.3j, 0.8 + 2.0j)
_TEST_POINTS = 10
BODIES = {
    "sphere": _Body(
        Curve("sphere", (0.5,), (-1j,)), _AROUND_UNIT_BALL, tuple(0.3 + 0.25 * ring(_TEST_POINTS))
    ),
    "starfish-torus": _Body(
        Curve("starfish-torus", (0, *_STAR.frequencies), (1, *_STAR.coefficients)),
        (3.0 + 0.8j, 1.2 - 1.7j, 0.2 + 0.6j),
        tuple(1 + 0.12 * ring(_TEST_POINTS)),
    ),
}


@lru_cache(maxsize=64)
def _own_body(surface: Curve) -> _Body:
    """The charges lie as the sphere's do, about a ball that holds the body. No point depends on
    the grading."""
    curve = meridian(surface)
    plain = meridian(graded(surface, 0)) if surface.grading else curve
    outline = plain.outline()
    centre = 0.5j * (outline.imag.min() + outline.imag.max())
    charges = centre + np.abs(outline - centre).max() * np.array(_AROUND_UNIT_BALL)
    return _Body(curve, tuple(charges), tuple(deep_in_section(plain, _TEST_POINTS)))


@dataclass(frozen=True)
class Axisymmetric(Problem):
    """−σ/2 + Dσ = f on the surface, and u = Dσ inside, with f from three charges outside.

    σ = Σ σ_n(t) exp(inφ) over `modes` azimuthal modes, each with an equation of its own on the
    generating curve. As f is real, σ_−n is the conjugate of σ_n, and only n ≥ 0 is solved for.

    The surface is "sphere", "starfish-torus", or a generating curve with x as the distance from
    the axis: a closed one with x > 0, a closed one that is symmetric about the axis, or an arc from
    the axis to the axis.
    """

    surface: str | Curve = "sphere"
    modes: int = 101

    identity = -0.5
    equation = r"-\tfrac{1}{2}\sigma + D\sigma = f"
    pointwise = False
    revolved = has_exact_field = True
    quantity = "potential at the test points"
    truth = "the exact potential"

    def __post_init__(self) -> None:
        if isinstance(self.surface, str):
            check_name("surface", self.surface, BODIES)
        elif isinstance(self.surface, Curve):
            meridian(self.surface)
        else:
            raise InputError(
                f"The surface cannot be {quoted(self.surface)}: pass one generating curve, such as "
                f"ny.curves.ellipse(), or choose from {', '.join(BODIES)}."
            )
        modes = check_integer("The number of modes", self.modes, 1, MAX_MODES)
        if modes % 2 == 0:
            raise InputError(
                f"Modes run from −m to m, so {modes} is no count of them: use {modes + 1}."
            )
        object.__setattr__(self, "modes", modes)

    @property
    def _body(self) -> _Body:
        return BODIES[self.surface] if isinstance(self.surface, str) else _own_body(self.surface)

    @property
    def curve(self) -> Curve:
        """As r + iz. Unless the body is a ring, it is an arc from the lower pole to the upper."""
        return self._body.curve

    @property
    def boundary(self) -> Curve:
        return self.curve

    @property
    def title(self) -> str:  # type: ignore[override]
        name = self.surface if isinstance(self.surface, str) else f"revolved {self.surface.name}"
        return f"3D Laplace: {name.replace('-', ' ')}"

    @property
    def statement(self) -> str:  # type: ignore[override]
        body = "torus" if self.curve.closed else "body of revolution"
        if self._sphere:
            body = "sphere"
        return f"Laplace's equation in a {body}, with three charges outside"

    @property
    def operator(self) -> ModalDoubleLayer:
        return ModalDoubleLayer(self.curve, self.modes // 2 + 1)

    @property
    def charges(self) -> Array:
        return revolve(np.array(self._body.charges), _CHARGE_AZIMUTHS)

    @property
    def test_points(self) -> Array:
        return revolve(np.array(self._body.test_points), 2.4 * np.arange(_TEST_POINTS))

    @property
    def resolving_n(self) -> int:
        n = 200 if self.curve.closed else 110
        if isinstance(self.surface, str):
            return n
        return max(n, self.surface.resolution.n) + 80 * len(self.curve.joints)

    @property
    def _sphere(self) -> bool:
        if isinstance(self.surface, str):
            return self.surface == "sphere"
        return self.surface.is_circle and not self.curve.closed

    @property
    def landmarks(self) -> dict[str, Array]:
        x, y, z = self.test_points.T
        return {"test point": np.hypot(x, y) + 1j * z}

    def in_space(self, points: Array) -> Array:
        """In the plane y = 0."""
        return revolve(points, np.zeros(()))

    def up_to_mode(self, mode: int) -> Self:
        return replace(self, modes=2 * mode + 1)

    def with_grading(self, order: int) -> Self:
        if isinstance(self.surface, Curve) and self.surface.joints:
            return replace(self, surface=graded(self.surface, order))
        return self

    def data(self, t: Array) -> Array:
        azimuths = np.linspace(0, 2 * np.pi, self.modes + 128, endpoint=False)  # no aliasing
        values = self.exact(revolve(self.curve.point(t), azimuths[:, None]))
        return np.fft.rfft(values, axis=0, norm="forward")[: self.operator.count]

    def probes(self, n: int) -> Array:
        return self.test_points

    def observe(self, density: Density, probes: Array) -> Array:
        return self.field(density, probes)

    def exact(self, probes: Array) -> Array:
        return self.exact_field(probes)

    def exact_field(self, points: Array) -> Array:
        distances = np.linalg.norm(points[..., None, :] - self.charges, axis=-1)
        return (STRENGTHS / distances).sum(axis=-1) / (4 * np.pi)

    def exact_eigenvalues(self, count: int, mode: int = 0) -> Array | None:
        """On the sphere the harmonics of degree l ≥ |mode| have −1/2 − 1/(4l + 2)."""
        if not self._sphere:
            return None
        return -0.5 - 1 / (4 * (abs(mode) + np.arange(count)) + 2)

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        points = check_array("points", points, 3)
        x, y, z = points.reshape(-1, 3).T
        # Points on one ring about the axis share their modes.
        rings, ring_of = np.unique(np.hypot(x, y) + 1j * z, return_inverse=True)
        modes = self.operator.potential(density, rings, corrected)
        return sum_modes(modes[:, ring_of], np.arctan2(y, x)).reshape(points.shape[:-1])


def revolve(points: Array, azimuths: Array) -> Array:
    """Points r + iz turned about the axis to the azimuths, broadcast, as (..., 3)."""
    x, y = points.real * np.cos(azimuths), points.real * np.sin(azimuths)
    return np.stack(np.broadcast_arrays(x, y, points.imag), axis=-1)


def sum_modes(modes: Array, azimuths: Array) -> Array:
    """The real function with the modes n ≥ 0 (count, ...), at the azimuths, broadcast."""
    terms = ((2 if n else 1) * mode * np.exp(1j * n * azimuths) for n, mode in enumerate(modes))
    return np.asarray(sum(term.real for term in terms))
