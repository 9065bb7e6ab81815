"""An ideal fluid's stream past bodies, as a vortex sheet γ on them.

The stream function is ψ = ψ∞ + Sγ. The fluid within each body is at rest, so ∂ₙψ vanishes there:

    γ/2 + S′γ = U·t,

and γ is then the velocity along the surface, counter-clockwise (Martensen, Arch. Rational Mech.
Anal. 3, 1959). `trailing_edge` settles each body's circulation.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from nysapp.arrays import Array, as_xy
from nysapp.errors import check_number
from nysapp.geometry.mesh import Density
from nysapp.operators import differences
from nysapp.operators.cauchy import cauchy_sums
from nysapp.operators.operator import Operator
from nysapp.operators.terms import Term
from nysapp.parameters import parameter
from nysapp.pdes.laplace import Laplace
from nysapp.problems import trailing_edge
from nysapp.problems.boundary import BoundaryProblem, as_complex
from nysapp.problems.observables import Flow, Observables, observable
from nysapp.problems.trailing_edge import Circulations, Edge


@dataclass(frozen=True)
class PotentialFlow(BoundaryProblem):
    """A stream of unit speed and density, in the direction `angle`. The field is the velocity.

    Coefficients are of all the bodies together, on the chord of the first.
    """

    angle: float = parameter(
        0.0,
        angle=True,
        start=np.radians(5),
        stops=range(-20, 21),
        label="Angle of attack",
        symbol="α",
        help="The stream's direction, anticlockwise from the x axis.",
    )

    title = "Potential flow"
    equation = r"\tfrac{1}{2}\gamma + S\text{′}\gamma = U\cdot t"
    identity = 0.5
    quantity = "velocity at the test points"

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "angle", check_number("The angle", self.angle))
        self._cautions  # noqa: B018, since finding them refuses an edge that cannot serve

    @property
    def stream(self) -> complex:
        """U."""
        return complex(np.exp(1j * self.angle))

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        return tuple(trailing_edge.trailing_edge(each, self.stream) for each in self.curve.parts)

    @cached_property
    def chord(self) -> tuple[complex, complex]:
        """The first body's leading and trailing edge."""
        first = self.curve.parts[0]
        return trailing_edge.chord_of(getattr(first, "ungraded", first), self.edges[0])

    @property
    def statement(self) -> str:  # type: ignore[override]
        count = len(self.edges)
        bodies = "a body" if count == 1 else f"{count} bodies"
        if not any(self.edges):
            return f"A stream past {bodies} with no trailing edge, and so no circulation"
        if any(len(edge) == 2 for edge in self.edges):
            return f"A stream past {bodies}, with no net flow along a blunt base"
        return f"A stream past {bodies}, with Kutta's condition"

    @property
    def observables(self) -> Observables:
        pairs = zip(self.curve.parts, self.edges, strict=True)
        edges = tuple(trailing_edge.point_of(curve, edge) for curve, edge in pairs if edge)
        flow = Flow(chord=self.chord, stream=self.stream, edges=edges, cautions=self._cautions)
        return super().observables.as_flow(flow)

    @cached_property
    def _cautions(self) -> tuple[str, ...]:
        found = (trailing_edge.checked(each, self.stream) for each in self.curve.parts)
        return tuple(filter(None, found))

    # The equation

    @property
    def operator(self) -> Operator:
        term = Term(Laplace(), charges=(1,), values=(0,), slopes=(1,))
        return Operator(self.curve.centred, (term,), (True,), Circulations(self.edges))

    @property
    def representation(self) -> Operator:
        """Of the stream function."""
        return Operator(self.curve.centred, (Term(Laplace(), charges=(1,)),), (True,))

    def data(self, t: Array) -> Array:
        tangents = np.sign(self.curve.derivative(t))
        return (tangents / self.stream).real * self.curve.crowding(t)

    @property
    def for_matrix(self) -> Self:
        level = tuple(trailing_edge.trailing_edge(each, 1) for each in self.curve.parts)
        return replace(self, angle=0.0) if level == self.edges else self

    def corner_exponent(self, turn: float, on_arc: bool) -> float | None:
        """Kutta's condition takes away the first power, and leaves the second."""
        pairs = zip(self.curve.parts, self.edges, strict=True)
        at_edges = [curve.turns[edge[0]] for curve, edge in pairs if len(edge) == 1]
        return (2 if turn in at_edges else 1) * np.pi / (np.pi + turn)

    # The solution

    def field(self, density: Density, points: Array, corrected: bool = True) -> Array:
        slopes = self._beside(density, points, False, corrected, gradient=True)
        return slopes[..., ::-1] * [1, -1] + as_xy(np.array(self.stream))

    def observe(self, density: Density, probes: Array) -> Array:
        """From so far away, a compressed corner's density need not be recovered."""
        return self.field(density.weighted, probes)

    def gradient(self, density: Density, points: Array) -> Array:
        def velocity(z: Array) -> Array:
            return self.field(density, as_xy(z)).T

        z = as_complex(points)
        found = differences.gradient(velocity, self.curve, density.mesh, z.ravel(), False, 0.0)
        return found.real.T.reshape(*z.shape, 2, 2)

    def pressure(self, density: Density, points: Array) -> Array:
        """By Bernoulli's law, less that far away."""
        return (1 - (self.field(density, points) ** 2).sum(axis=-1)) / 2

    def pressure_coefficient(self, density: Density, t: Array) -> Array:
        return 1 - (density(t) / self.curve.crowding(t)) ** 2

    def _vortices(self, density: Density) -> tuple[Array, Array, Array]:
        """The nodes about the boundary's centre, their strengths, and each body's first."""
        weighted = density.weighted
        side = self.operator.side(weighted.mesh)
        return side.points, weighted.values * side.column_scales[0], weighted.mesh.starts

    def _chord_length(self) -> float:
        return abs(self.chord[1] - self.chord[0])

    def _without_edges(self) -> float | None:
        return None if any(self.edges) else 0.0

    @observable(exact=_without_edges, scale=1.0)
    def lift_coefficient(self, density: Density) -> float:
        """The lift over half the chord."""
        return 2 * self.circulation(density) / self._chord_length()

    @observable(scale=1.0)
    def moment_coefficient(self, density: Density) -> float:
        """The clockwise moment about the quarter chord, over half the chord's square."""
        points, strengths, _ = self._vortices(density)
        nose, tail = self.chord
        arms = points - (nose + (tail - nose) / 4 - self.curve.centre)
        return float(2 * strengths @ (arms / self.stream).real / self._chord_length() ** 2)

    @observable(exact=_without_edges, scale=_chord_length)
    def circulation(self, density: Density) -> float:
        """Clockwise, round all the bodies. It is also the lift."""
        return -float(self._vortices(density)[1].sum()) if any(self.edges) else 0.0

    @observable(each="force", components=("x", "y"), scale=_chord_length)
    def forces(self, density: Density) -> Array:
        """That the fluid exerts on each body."""
        points, strengths, starts = self._vortices(density)
        velocities = np.full(len(points), self.stream)
        if len(starts) > 1:  # a body's own vortices cancel in pairs
            velocities += 1j * cauchy_sums(points, strengths + 0j).conj() / (2 * np.pi)
        return as_xy(np.add.reduceat(-1j * strengths * velocities, starts))
