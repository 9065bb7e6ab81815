"""What happens at one corner or end: the density's singularity, and its compression."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.corner_panels import CornerPanels
from nysapp.geometry.curve import Curve
from nysapp.geometry.dyadic import levels_of
from nysapp.geometry.mesh import PERIOD, Density
from nysapp.geometry.path import SLIGHTEST_CORNER
from nysapp.operators.kernel import PortableKernel
from nysapp.problems.base import Problem
from nysapp.quadrature.compression import compressed
from nysapp.quadrature.helsing import PANEL
from nysapp.quadrature.rcip import Rcip
from nysapp.studies.solution import Solution, solve

_TOLERANCE = 1e-10
_NEAREST = 1e-9  # in the parameter
_NOISE = 1e-10  # a share of the density's size, below which its change has no slope
_AGREEMENT = 0.03


@dataclass(frozen=True)
class Place:
    """A corner or an end, by its numbers."""

    curve: int
    joint: int  # one past the last is an arc's far end


def has_corners(problem: Problem) -> bool:
    """Whether it has a corner or an end that can be compressed."""
    if not (problem.boundary and problem.operator.corners):
        return False
    return Rcip().refusal(problem.with_grading(0).operator) is None


def compressed_solution(problem: Problem) -> Solution:
    """Of the problem's own equation, with no grading."""
    if not has_corners(problem):
        raise InputError("This problem has no corner to compress: choose a curve such as a square.")
    plain = problem.with_grading(0)
    return solve(plain, Rcip(), Rcip().resolving_n(plain.operator, _TOLERANCE))


def nearest(solution: Solution, target: int) -> Place:
    """To the node with this number. A smooth joint counts only if there is nothing sharper."""
    node = solution.points[target] @ [1, 1j]
    distances = {
        Place(k, j): abs(point - node)
        for k, curve in enumerate(_curves(solution.problem))
        if curve.joints
        for j, point in enumerate(curve.point(_joints(curve)))
    }
    sharp = [each for each in distances if _is_sharp(_curves(solution.problem)[each.curve], each)]
    return min(sharp or distances, key=distances.__getitem__)


def _is_sharp(curve: Curve, place: Place) -> bool:
    return bool(abs(curve.turns[place.joint % len(curve.joints)]) > SLIGHTEST_CORNER)


def _curves(problem: Problem) -> tuple[Curve, ...]:
    return cast(Curve, problem.boundary).parts


def _joints(curve: Curve) -> Array:
    return np.array([*curve.joints, *([PERIOD] if curve.has_ends else [])])


def _side(curve: Curve, joint: int) -> tuple[float, float]:
    """The joint's parameter, and the step to the middle of its side: the one after it, if any."""
    ends = np.append(curve.joints, PERIOD)
    other = joint + 1 if joint + 1 < len(ends) else joint - 1
    return float(ends[joint]), float(ends[other] - ends[joint]) / 2


@dataclass(frozen=True, eq=False)
class Cusp:
    """The first unknown along one side. The sizes are |σ|, or if it is `bounded` |σ − σ(0)|."""

    point: complex
    angle: float  # in radians, of the wider wedge; 2π at an end
    bounded: bool
    distances: Array  # these two are of the compressed solution
    sizes: Array
    node_distances: Array  # these two are of the solution in hand
    node_sizes: Array
    measured: float  # the exponent, from the last two decades above rounding; NaN with none
    predicted: float | None

    @property
    def agrees(self) -> bool:
        return self.predicted is not None and abs(self.measured - self.predicted) < _AGREEMENT


def cusp(solution: Solution, fine: Solution, target: int) -> Cusp:
    """At the corner nearest to a node. `fine` is the problem's `compressed_solution`."""
    place, problem = nearest(solution, target), fine.problem
    curve, density = _curves(problem)[place.curve].centred, fine.interpolant.parts[place.curve]
    kernel = cast(PortableKernel, problem.operator.per_curve[place.curve])
    bounded = not kernel.crowded_unknowns[1][0]

    corner, reach = _side(curve, place.joint)
    t = corner + np.sign(reach) * np.geomspace(_NEAREST, abs(reach), 200)
    origin = curve.point(np.array(corner))
    values = np.atleast_2d(density(t))[0]
    limit = _limit(density, corner, np.sign(reach)) if bounded else 0
    distances, sizes = np.abs(curve.point(t) - origin), np.abs(values - limit)
    clear = sizes > _NOISE * np.abs(values[-20:]).max()

    turn = float(curve.turns[place.joint % len(curve.joints)])
    exponent = problem.corner_exponent(turn, curve.has_ends)
    predicted = exponent if bounded or exponent is None else exponent - 1
    node_distances, node_values = _at_nodes(solution, place, bounded)
    return Cusp(
        point=complex(origin + _curves(problem)[place.curve].centre),
        angle=np.pi + abs(turn),
        bounded=bounded,
        distances=distances[clear],
        sizes=sizes[clear],
        node_distances=node_distances,
        node_sizes=np.abs(node_values - limit),
        measured=_slope(distances[clear], sizes[clear]),
        predicted=predicted,
    )


def _limit(density: Density, corner: float, way: float) -> complex:
    """By Aitken's extrapolation, which takes away the leading power without knowing it."""
    far, middle, near = np.atleast_2d(density(corner + way * _NEAREST * np.array([16, 4, 1])))[0]
    first, second = middle - far, near - middle
    if abs(second) >= 0.95 * abs(first):  # only rounding is left
        return near
    return near + second**2 / (first - second)


def _slope(distances: Array, sizes: Array) -> float:
    deepest = distances < 100 * distances.min(initial=np.inf)
    if deepest.sum() < 10:
        return np.nan
    return float(np.polyfit(np.log(distances[deepest]), np.log(sizes[deepest]), 1)[0])


def _at_nodes(solution: Solution, place: Place, bounded: bool) -> tuple[Array, Array]:
    """The distances of the solution's own nodes on that side, and its first unknown there."""
    curve = _curves(solution.problem)[place.curve].centred
    density = solution.interpolant.solved.parts[place.curve]
    corner, reach = _side(curve, place.joint)
    shares = (density.mesh.nodes - corner) / reach
    on_side = (shares > 0) & (shares <= 1)
    t, values = density.mesh.nodes[on_side], np.atleast_2d(density.values)[0, on_side]
    distances = np.abs(curve.point(t) - curve.point(np.array(corner)))
    return distances, values if bounded else values / curve.crowding(t)


@dataclass(frozen=True, eq=False)
class Compression:
    """Points are complex, about the corner."""

    coarse: Array  # the nodes of each coarse panel, (panels, 16)
    refined: Array  # some points of each panel that they stand for, the ends among them
    shortest: float  # of those panels
    sizes: Array  # log₁₀ of the sizes of R's entries, with the nodes in their order along the curve
    alike: int  # the corners of the curve that share it, itself among them

    @property
    def refined_nodes(self) -> int:
        return PANEL * len(self.refined)


def compression(solution: Solution, fine: Solution, target: int) -> Compression:
    """Of the corner nearest to a node: the solution's own if it has one, or that of `fine`."""
    place = nearest(solution, target)
    own = isinstance(solution.system.mesh.parts[place.curve], CornerPanels)
    system = (solution if own else fine).system
    kernel, mesh, _ = system.parts[place.curve]
    corners = cast(Rcip, system.schemes[place.curve]).corners(kernel, cast(CornerPanels, mesh))
    at = _joints(_curves(system.problem)[place.curve])[place.joint]
    corner = next(each for each in corners if each.tips[-1].corner == at)

    origin = kernel.position(np.array(at))
    halves = 0.5 ** np.arange(-1, levels_of(corner.tips[0].length) + 1)
    shares = halves[:, None] + np.outer(np.diff(halves, append=0), np.linspace(0, 1, 5))
    t = np.vstack([tip.corner + tip.way * tip.length * shares for tip in corner.tips])
    refined = kernel.position(t) - origin

    along = np.argsort((mesh.nodes[corner.nodes] - at + np.pi) % PERIOD)
    by_unknown = (kernel.unknowns * along + np.arange(kernel.unknowns)[:, None]).ravel()
    block = np.abs(np.linalg.inv(compressed(corner.levels)))[np.ix_(by_unknown, by_unknown)]
    return Compression(
        coarse=(kernel.position(mesh.nodes[corner.nodes[along]]) - origin).reshape(-1, PANEL),
        refined=refined,
        shortest=float(abs(refined[-1, -1] - refined[-1, 0])),
        sizes=np.log10(np.maximum(block, 1e-20)).astype(np.float32),
        alike=sum(each.levels == corner.levels for each in corners),
    )
