"""All that a scheme may know about a kernel."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Mesh
from nysapp.singularities import LOG, Hypersingular, Singularity


class Kernel(ABC):
    """k(t, s) = φ(t, s) S(s − t) + ψ(t, s) on [0, 2π]², with φ and ψ smooth. Unless it declares
    another `singularity`, S is log(4 sin²((t − s)/2)).

    A subclass is a frozen dataclass that defines `__call__`. All else is optional, and brings
    more schemes and solvers within reach. One that stands for a family of kernels, such as the
    Fourier modes of a 3D problem, puts the axes `batch` in front of every array it returns.
    """

    singularity: Singularity = LOG

    @property
    def batch(self) -> tuple[int, ...]:
        return ()

    @property
    def unknowns(self) -> int:
        """How many densities it acts on. With more than one, its values have the axes (unknowns,
        unknowns) in front, and its matrix has as many blocks."""
        return 1

    @property
    def has_idle_unknowns(self) -> bool:
        """Whether some of its curves have only one of its two `unknowns`."""
        return False

    @property
    def axes(self) -> tuple[int, ...]:
        """Those in front of its values."""
        return self.batch if self.unknowns == 1 else (self.unknowns, self.unknowns)

    @property
    def per_curve(self) -> tuple["Kernel", ...]:
        """The kernel of each curve of a boundary with itself. Schemes see only those."""
        return (self,)

    @property
    def nodes_needed(self) -> list[int]:
        """In what proportion the curves need nodes."""
        return [1]

    @property
    def closed(self) -> bool:
        """False on an open arc, where k jumps as s wraps around."""
        return True

    @property
    def has_ends(self) -> bool:
        """Whether its curve, or one of them, is a screen: an open arc with a face on each side."""
        return False

    @property
    def has_split(self) -> bool:
        return False

    @property
    def has_logarithm(self) -> bool:
        """A pole with a logarithm beside it says so, and gives `log_factor` with its split."""
        return self.singularity == LOG

    @property
    def split_loss(self) -> float:
        """The digits by which φ outgrows k far from the diagonal, as it does for a damped wave."""
        return 0.0

    @property
    def has_expansion(self) -> bool:
        return False

    @property
    def has_fast_sum(self) -> bool:
        return False

    @property
    def has_blocks(self) -> bool:
        """Whether it gives any block of its matrix from points in the plane, as a `LayerKernel`
        does. The fast direct solver needs that."""
        return False

    @property
    def is_compressible(self) -> bool:
        """Whether a scheme can work out its corners on close-ups of them."""
        return False

    traces = property(
        lambda self: self if self.has_blocks else None, doc="An earlier form of `has_blocks`."
    )

    @property
    def has_limit(self) -> bool:
        """Whether k tends to a finite limit on the diagonal, as Laplace's double layer does."""
        return False

    @property
    def beyond_schemes(self) -> str | None:
        """If k is known to be so singular that no scheme will do, why, and what to do."""
        return None

    @property
    def corners(self) -> tuple[float, ...]:
        """The parameters at which φ and ψ are not smooth, rising from 0."""
        return ()

    @property
    def has_corners(self) -> bool:
        """Besides the ends of screens, which count among the `corners` too."""
        return any(len(each.corners) > each.has_ends for each in self.per_curve)

    @property
    def turns(self) -> Array:
        """How far the curve turns at each of the `corners`: unless known, a right angle."""
        return np.full(len(self.corners), np.pi / 2)

    @property
    def graded(self) -> bool:
        """Whether the parameter itself crowds into the corners."""
        return False

    @property
    def frequency(self) -> float:
        """The most that k oscillates, in radians per unit of s, where that is known."""
        return 0.0

    @property
    def bandwidth(self) -> int:
        """The highest frequency in the series of the kernel's curve, where that is known."""
        return 0

    @property
    def laplace_double_layer(self) -> "Kernel | None":
        """That kernel, if `jump` times it is the part of k that is sharpest at a corner. Another
        equation with no length of its own, such as Stokes's, gives its own double layer."""
        return None

    static = property(
        lambda self: self.laplace_double_layer, doc="An earlier name for `laplace_double_layer`."
    )

    def laplace_adjoint(self, mesh: Mesh) -> "tuple[Kernel, Array] | None":
        """Laplace's S′, if `adjoint_jump` times it is the sharpest part of k, and the weights (N,)
        that take its unknown to a total charge."""
        return None

    @property
    def jump(self) -> complex:
        """How much the potential of a unit density rises across the curve, going out."""
        return 0.0

    @property
    def adjoint_jump(self) -> complex:
        """As `jump`, for the transpose of Laplace's double layer."""
        return 0.0

    @property
    def acts_on_flux(self) -> bool:
        """Whether its last unknown is a normal derivative, which can be infinite at a corner."""
        return False

    def position(self, t: Array) -> Array:
        """Complex points such that k(t, s) is nearly singular where those of t and s are close."""
        return np.exp(1j * t)

    def speed(self, t: Array) -> Array:
        """Of `position`."""
        return np.ones(np.shape(t))

    def geometry(self, t: Array) -> Array:
        """Functions (..., N) that a mesh must resolve if it is to resolve φ and ψ."""
        return self.position(t)

    @abstractmethod
    def __call__(self, target: Array, offset: Array) -> Array:
        """k(t, t + δ) for δ ≠ 0, broadcast. Giving δ, not s, lets tiny offsets stay exact."""

    def split(self, target: Array, offset: Array) -> tuple[Array, Array]:
        """φ and ψ at (t, t + δ), where δ may be zero. Only if `has_split`."""
        raise NotImplementedError

    def factor(self, target: Array, offset: Array) -> Array:
        """φ alone, which may cost less than `split`."""
        return self.split(target, offset)[0]

    def log_factor(self, target: Array, offset: Array) -> Array:
        """That of the logarithm: φ, or beside a pole λ in k = φ·S + λ·log + ψ."""
        return self.factor(target, offset)

    def centres(self, target: Array, radius: Array) -> Array:
        """The points (2, ...) at this distance outside and inside. Only if `has_expansion`."""
        raise NotImplementedError

    def widest_disc(self, target: Array, offset: Array) -> Array:
        """The radius at which a disc that touches the curve at t reaches the point at t + δ,
        broadcast. As δ shrinks it tends to the radius of curvature. Only if `has_expansion`."""
        raise NotImplementedError

    def expanded(self, target: Array, offset: Array, radius: Array) -> Array:
        """The mean of k's truncated expansions about the two `centres`, summed at the target.

        It is smooth in δ. Targets and radii are (M, 1) and offsets (M, P). Only if `has_expansion`.
        """
        raise NotImplementedError

    def fast_sum(self, mesh: Mesh) -> Callable[[Array], Array]:
        """σ ↦ matrix(mesh) @ σ, in about O(N) time and memory. Only if `has_fast_sum`."""
        raise NotImplementedError

    def finite_rank(self, mesh: Mesh) -> tuple[Array, Array] | None:
        """U (rows, R) and V (R, rows), if the matrix has a further part UV. No scheme sees it."""
        return None

    @property
    def sharp_edges(self) -> dict[int, int]:
        """For some curves k, the number of a corner. Row k of V is then the size of the density's
        steepest part there, as in Kutta's condition. Only a scheme can say how to find that."""
        return {}

    def gauss_defect(self, mesh: Mesh) -> Array:
        """∫ k ds, which is −1/2, less the smooth rule's value (*axes, N). Only of that kernel."""
        raise NotImplementedError

    def matrix(self, mesh: Mesh, log_weights: Array | None = None) -> Array:
        """The smooth rule k(t_i, t_j) w_j with a zero diagonal, (*batch, N, N). A system has
        such a block for each pair of unknowns.

        With log_weights (N,), each entry off the diagonal also gains log_weights[|i − j|] φ_ij.
        A compiled kernel does that in the same pass, as k and φ share their Bessel functions.
        """
        n, t, weights = mesh.n, mesh.nodes, mesh.weights
        blocks = []
        for rows in np.array_split(np.arange(n)[:, None], n // 256 + 1):  # small temporaries
            columns = (rows + np.arange(1, n)) % n
            offsets = t[columns] - t[rows]
            if self.singularity != LOG and self.closed:
                offsets = mesh.offsets(rows, columns)
            values = self(t[rows], offsets) * weights[columns]
            if log_weights is not None:
                logs = self.log_factor(t[rows], offsets)
                values = values + log_weights[abs(columns - rows)] * logs
            blocks.append(np.zeros((*self.axes, len(rows), n), dtype=values.dtype))
            blocks[-1][..., rows - rows[0], columns] = values
        matrix = np.concatenate(blocks, axis=-2)
        if self.unknowns == 1:
            return matrix
        return matrix.swapaxes(1, 2).reshape(self.unknowns * n, -1)


class CurveKernel(Kernel):
    """A kernel on a curve in the plane."""

    curve: Curve

    @property
    def closed(self) -> bool:
        return self.curve.closed

    @property
    def has_ends(self) -> bool:
        return self.curve.has_ends

    @property
    def corners(self) -> tuple[float, ...]:
        return self.curve.joints

    @property
    def turns(self) -> Array:
        return self.curve.turns

    @property
    def graded(self) -> bool:
        return self.curve.grading > 0

    @property
    def bandwidth(self) -> int:
        return self.curve.bandwidth

    def position(self, t: Array) -> Array:
        return self.curve.point(t)

    def speed(self, t: Array) -> Array:
        return np.abs(self.curve.derivative(t))

    def geometry(self, t: Array) -> Array:
        """The speed and the unit tangent, which shows a sharp turn however slowly it is taken."""
        velocity = self.curve.derivative(t)
        return np.stack([np.abs(velocity) / self.curve.top_speed, velocity / np.abs(velocity)])


class PortableKernel(CurveKernel):
    """One that holds on any curve, if it `has_blocks`. A scheme may then try it on a close-up."""

    @property
    def is_compressible(self) -> bool:
        has_rule = self.singularity == LOG or (
            self.singularity == Hypersingular() and self.has_split
        )
        return self.has_blocks and has_rule

    @property
    def isotropic(self) -> bool:
        """Whether it is known not to change when the curve is turned."""
        return False

    @property
    @abstractmethod
    def crowded_unknowns(self) -> tuple[Array, Array]:
        """Which equations, and which unknowns, are multiplied by the curve's `crowding`."""

    @abstractmethod
    def on(self, curve: Curve) -> "PortableKernel":
        """The same operator on another curve."""

    @abstractmethod
    def diagonal_blocks(self, mesh: Mesh, groups: Iterable[Array]) -> Iterator[Array]:
        """Of `matrix`, for each group of nodes (M,), as (unknowns, M, unknowns, M)."""

    def blocks(
        self, targets: Array, sources: Array, weights: Array, log_weights: Array | None = None
    ) -> Array:
        """A stack of smooth rules, (L, M, unknowns, P, unknowns), for the parameters (L, M) and
        (L, P) and the weights (L, P). Where a source is its target, the entry is nonsense.

        With log_weights (M, P), k gains that multiple of its logarithm's factor.
        """
        t = targets[:, :, None]
        offsets = sources[:, None] - t
        offsets = np.where(offsets == 0, t, offsets)
        values = self(t, offsets)
        if log_weights is not None:
            values = values + log_weights * self.log_factor(t, offsets)
        values = (values * weights[:, None]).reshape(self.unknowns, self.unknowns, *offsets.shape)
        return np.ascontiguousarray(values.transpose(2, 3, 0, 4, 1))


def periodic_log(offset: Array) -> Array:
    """log(4 sin²(δ/2))."""
    return LOG(offset)
