"""Every scheme is the smooth rule plus a correction: a_ij = k(t_i, t_j) w_j + c_ij."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from nysapp.arrays import Array
from nysapp.compiled import on_threads
from nysapp.errors import InputError
from nysapp.geometry.cosine import CosineMesh
from nysapp.geometry.mesh import Density, Equispaced, Mesh, on_either_side
from nysapp.operators.kernel import CurveKernel, Kernel
from nysapp.quadrature.circulant import Circulant
from nysapp.singularities import LOG, Hypersingular, Singularity

if TYPE_CHECKING:
    from nysapp.quadrature.table_rule import TableRule

OWN, OWN_LABEL = "workshop", "Your rule"  # a visitor's, which is never registered
POSITIVE_WEIGHTS = "has positive weights, which cannot give the negative finite part of ∫ dδ/δ²"
_AT_ONCE = 50_000  # kernel values


@dataclass(frozen=True, eq=False)
class Correction:
    """c: sparse entries (rows, columns, values), which add where they repeat, and for a dense
    scheme the further term log_weights[|i − j|] φ_ij off the diagonal. That φ is the logarithm's
    factor. Any other singularity's has `circulants`."""

    rows: Array
    columns: Array
    values: Array  # (*batch, entries)
    log_weights: Array | None = None
    circulants: tuple[Circulant, ...] = ()

    @classmethod
    def banded(cls, rows: Array, shifts: Array, values: Array, n: int) -> "Correction":
        """values (*batch, *rows.shape, Q) in the columns rows + shifts (..., Q), wrapped."""
        columns = (rows[..., None] + shifts) % n
        entries = values.reshape(*values.shape[: -columns.ndim], columns.size)
        return cls(np.repeat(rows, columns.shape[-1]), columns.ravel(), entries)

    @classmethod
    def total(cls, parts: Sequence["Correction"]) -> "Correction":
        """Their sum. Only the first may have log_weights."""
        circulants = tuple(each for part in parts for each in part.circulants)
        if len(full := [each for each in parts if len(each.rows)]) == 1:  # which needs no copy
            return replace(full[0], log_weights=parts[0].log_weights, circulants=circulants)
        rows, columns, values = zip(*((c.rows, c.columns, c.values) for c in parts), strict=True)
        joined = np.concatenate(rows), np.concatenate(columns), np.concatenate(values, axis=-1)
        return cls(*joined, parts[0].log_weights, circulants)

    def shifted(self, start: int) -> "Correction":
        """Further down the diagonal, without its log_weights."""
        circulants = tuple(replace(each, start=start) for each in self.circulants)
        return Correction(self.rows + start, self.columns + start, self.values, None, circulants)

    def in_blocks(self, unknowns: int, n: int) -> "Correction":
        """From values (unknowns, unknowns, entries) to entries of the whole block matrix."""
        if unknowns == 1:
            return self
        down, across = n * np.indices((unknowns, unknowns))[..., None]
        places = (down + self.rows).ravel(), (across + self.columns).ravel()
        return Correction(*places, self.values.ravel(), self.log_weights, self.circulants)


@dataclass(frozen=True, eq=False)
class LocalRule:
    """What a scheme adds for a set of targets that all see the same pattern of nodes.

    Row i gains Σ_p weights[p] k(t_i, t_i + offsets[p]) σ(t_i + offsets[p]), where σ there is
    Σ_q stencil[p, q] σ[i + shifts[q]]. A node is dropped by adding it with its weight negated.

    Where the pattern is stretched differently for each target, the offsets, weights and shifts
    have a row for each. With radii (rows, 1), k gives way to its expansions on such discs.
    """

    rows: Array
    offsets: Array
    weights: Array
    shifts: Array
    stencil: Array
    radii: Array | None = None

    @property
    def off_mesh(self) -> Array:
        """Which offsets are not mesh nodes, and so cost extra kernel evaluations."""
        return np.count_nonzero(self.stencil, axis=1) > 1

    @property
    def auxiliary(self) -> Array:
        return self.offsets[..., self.off_mesh]

    @classmethod
    def on_nodes(cls, rows: Array, offsets: Array, weights: Array, shifts: Array) -> "LocalRule":
        return cls(rows, offsets, weights, shifts, np.eye(shifts.shape[-1]))

    def only(self, index: int | slice) -> "LocalRule":
        """The rule of the targets rows[index] alone."""
        patterns = (self.offsets, self.weights, self.shifts)
        offsets, weights, shifts = (each[index] if each.ndim > 1 else each for each in patterns)
        radii = None if self.radii is None else self.radii[index].reshape(-1, 1)
        return LocalRule(np.ravel(self.rows[index]), offsets, weights, shifts, self.stencil, radii)

    def applied(self, kernel: Kernel, nodes: Array) -> Correction:
        step = max(1, _AT_ONCE // max(1, self.offsets.shape[-1]))
        if len(self.rows) > step and kernel.has_blocks:  # in pieces that fit the cache
            pieces = (self.only(slice(k, k + step)) for k in range(0, len(self.rows), step))
            return Correction.total(
                list(on_threads(lambda rule: rule.applied(kernel, nodes), pieces))
            )
        targets = nodes[self.rows, None]
        if self.radii is None:
            samples = kernel(targets, self.offsets)
        else:
            samples = kernel.expanded(targets, self.offsets, self.radii)
        if self.weights.ndim == 1:
            entries = _combine(samples, self.weights[:, None] * self.stencil)
        else:
            entries = _combine(samples * self.weights, self.stencil)
        return Correction.banded(self.rows, self.shifts, entries, len(nodes))


class Scheme:
    """A way to discretise ∫ k(t, s) σ(s) ds. It sees the kernel and nothing of the problem.

    A subclass is a frozen dataclass with a `name`, and most define only `local_rules`. With none,
    this is the trapezoid rule without its diagonal.
    """

    name: str
    order: int | None = None  # the error falls as N^(−order), up to a logarithm; None if spectral
    singularity: Singularity = LOG  # that it is made for
    needs_split: ClassVar[bool] = False
    fmm_compatible: ClassVar[bool] = True
    periodic: ClassVar[bool] = True  # whether it keeps its order only on a closed curve
    adaptive: ClassVar[bool] = False  # whether it takes a tolerance in place of N
    multiple: ClassVar[int] = 1  # N must be a multiple of this

    @cached_property
    def family(self) -> str:
        return self.name

    @cached_property
    def label(self) -> str:
        return label_of(self.family)

    @cached_property
    def summary(self) -> str:
        """One sentence for the page: by default, the first line of the class's docstring."""
        first = (type(self).__doc__ or "").strip().partition("\n")[0]
        return "" if first.startswith(f"{type(self).__name__}(") else first

    @property
    def intended_order(self) -> int | None:
        """The order at which the error falls at first. Rounded weights then spoil it."""
        return self.order

    @property
    def needs(self) -> str:
        """What it must know of a kernel besides its values, in a word."""
        return "split" if self.needs_split else ""

    @property
    def min_n(self) -> int:
        """The fewest nodes on a smooth curve."""
        return 4

    def min_n_for(self, kernel: Kernel) -> int:
        """`min_n`, or more if the kernel's curves or corners call for it."""
        return self.min_n * len(kernel.per_curve)

    def least_n(self, kernel: Kernel) -> int:
        """An earlier name for `min_n_for`."""
        return self.min_n_for(kernel)

    def mesh(self, n: int, closed: bool = True) -> Mesh:
        """The mesh of n nodes on a smooth curve."""
        return Equispaced(n, closed)

    def mesh_for(self, kernel: Kernel, n: int) -> Mesh:
        """The mesh of n nodes for this kernel, which heeds its corners. On a smooth screen, evenly
        spaced nodes come by the cosine substitution."""
        mesh = self.mesh(n, kernel.closed)
        if type(mesh) is not Equispaced:
            return mesh
        if kernel.has_ends and kernel.has_split and not (kernel.has_corners or kernel.graded):
            return CosineMesh(n, vanishing=kernel.singularity.is_pole)
        return replace(mesh, corners=kernel.corners)

    def first_mesh(self, kernel: Kernel, tolerance: float) -> Mesh:
        """The mesh from which to refine to a tolerance. Only if `adaptive`."""
        raise NotImplementedError

    def fits(self, kernel: Kernel, mesh: Mesh) -> bool:
        """Whether the scheme can use a mesh that was made elsewhere."""
        return mesh == self.mesh_for(kernel, mesh.n)

    def as_table(self) -> "TableRule | None":
        """The same rule as a table of nodes and weights, if it is one."""
        return None

    def local_rules(self, mesh: Mesh) -> Iterable[LocalRule]:
        """The rules that depend on the mesh alone."""
        return ()

    def rules(self, kernel: Kernel, mesh: Mesh) -> Iterable[LocalRule]:
        """Every rule, including those that depend on where the nodes lie in the plane."""
        return self.local_rules(mesh)

    def reweighting(self, kernel: Kernel, mesh: Mesh) -> Correction:
        """The part of the correction that comes from the split, at the mesh's own nodes."""
        nowhere = np.empty(0, dtype=int)
        return Correction(nowhere, nowhere, np.empty((*kernel.axes, 0)))

    def correction(self, kernel: Kernel, mesh: Mesh) -> Correction:
        """The reweighting and the rules, and where nodes crowd into a corner, Gauss's law.

        Across a corner Laplace's double layer is as sharp as the nodes are close. Its integral is
        known, so adding the scheme's error in it to the diagonal leaves it to act only on
        σ(s) − σ(t), which is small there (Kress, Numer. Math. 58, 1990). Its transpose gets the
        same for each column, so that it conserves charge.
        """
        parts = self._parts(kernel, mesh)
        crowded = kernel.corners and (kernel.graded or not self.periodic)
        if crowded and (laplace := kernel.laplace_double_layer):
            rows = np.arange(mesh.n)
            smooth = laplace.gauss_defect(mesh)
            own = Correction.total(self._parts(laplace, mesh))
            by_block = own.values.real.reshape(smooth.size // mesh.n, -1)
            sums = [np.bincount(own.rows, each, mesh.n) for each in by_block]
            defect = smooth - np.reshape(sums, smooth.shape)
            values = np.tensordot(kernel.jump, defect, axes=1 if laplace.axes else 0)
            parts.append(Correction(rows, rows, values))
            if transpose := kernel.laplace_adjoint(mesh):
                adjoint, weights = transpose
                own = Correction.total(self._parts(adjoint, mesh))
                charges = np.bincount(own.columns, own.values * weights[own.rows], mesh.n)
                values = np.multiply.outer(kernel.adjoint_jump, smooth - charges / weights)
                parts.append(Correction(rows, rows, values))
        return Correction.total(parts)

    def _parts(self, kernel: Kernel, mesh: Mesh) -> list[Correction]:
        nodes = mesh.nodes
        applied = (rule.applied(kernel, nodes) for rule in self.rules(kernel, mesh))
        return [self.reweighting(kernel, mesh), *applied]

    def rules_for(self, kernel: Kernel, mesh: Mesh, row: int) -> list[LocalRule]:
        """The rules that the solver uses for one target, with 1-D offsets, weights and shifts."""
        rules = self.rules(kernel, mesh)
        return [rule.only(int(k)) for rule in rules for k in np.flatnonzero(rule.rows == row)]

    def extra_evaluations(self, kernel: Kernel, mesh: Mesh) -> int:
        """How often the kernel is evaluated with its source off the mesh's nodes."""
        return sum(len(rule.rows) * rule.auxiliary.shape[-1] for rule in self.rules(kernel, mesh))

    def discs(self, kernel: Kernel, mesh: Mesh) -> tuple[Array, Array]:
        """The complex centres and the radii of the scheme's expansions, if it has any."""
        return np.empty(0, dtype=complex), np.empty(0)

    def corrects(self, singularity: Singularity) -> bool:
        """Whether it keeps its order on such kernels. One that serves several overrides this."""
        return singularity == self.singularity

    def mismatch(self, singularity: Singularity) -> str | None:
        """Why it does not correct this singularity, if it does not."""
        if self.corrects(singularity):
            return None
        return (
            f"{self.label} is made for {self.singularity.description}, and this kernel has "
            f"{singularity.description}"
        )

    def refusal(self, kernel: Kernel) -> str | None:
        """Why this scheme cannot serve the kernel, if it cannot."""
        if reason := self.mismatch(kernel.singularity):
            return reason
        if self.needs_split and not kernel.has_split:
            split = f"φ·{kernel.singularity.symbol} + ψ"
            return f"{self.label} needs the split into {split}, and this kernel comes with none"
        if kernel.singularity.is_pole and kernel.has_corners:
            return f"{self.label} does not correct a pole across a corner"
        return None

    def for_equation(self, identity: float) -> Self:
        """For identity·σ + Kσ = f. Only a scheme that inverts a part of that needs to know."""
        return self

    def steepest_part(self, kernel: CurveKernel, mesh: Mesh, at: float) -> Array:
        """Weights (N,) on a crowded unknown, whose sum is a multiple of its steepest power at this
        corner. As in panel methods, they take the two nodes beside it, where the next cancels."""
        return on_either_side(mesh.nodes, at) / kernel.curve.crowding(mesh.nodes)

    def recovered(self, kernel: Kernel, unknown: Density) -> Density:
        """The density on one curve, on a finer mesh if the system's cannot hold it."""
        return unknown.mesh.recovered(unknown) if isinstance(unknown.mesh, CosineMesh) else unknown

    def smooth_form(self, kernel: Kernel, unknown: Density) -> Array:
        """The values that the mesh of one curve must resolve, for that unknown to be right."""
        return unknown.values

    def prepare(self) -> None:
        """Work out its numbers, if that takes time, so that no solve's time includes it."""

    def nearest_n(self, n: int) -> int:
        """The nearest multiple that the scheme's mesh can have."""
        return (n + self.multiple // 2) // self.multiple * self.multiple

    def check(self, kernel: Kernel, n: int) -> None:
        if reason := self.refusal(kernel):
            if kernel.singularity.is_pole and kernel.has_split and kernel.corners:
                raise InputError(f"{reason}: choose rcip.")
            other = "alpert-10" if kernel.singularity == LOG else "a table from ny.design_rule"
            raise InputError(f"{reason}: choose a scheme that needs none, such as {other}.")
        if n < (least := self.min_n_for(kernel)):
            raise InputError(f"N = {n} is too few nodes for {self.label}: use at least {least}.")
        if n % self.multiple:
            raise InputError(
                f"{self.label} needs N to be a multiple of {self.multiple}, and {n} is not: "
                f"use {self.nearest_n(n)}."
            )


class PositiveWeights(Scheme):
    """A family that has a rule for every singularity but one."""

    def corrects(self, singularity: Singularity) -> bool:
        return super().corrects(singularity) and not isinstance(singularity, Hypersingular)

    def mismatch(self, singularity: Singularity) -> str | None:
        if isinstance(singularity, Hypersingular):
            return f"{self.label} {POSITIVE_WEIGHTS}"
        return super().mismatch(singularity)


def label_of(name: str) -> str:
    return OWN_LABEL if name == OWN else name


def _combine(samples: Array, weights: Array) -> Array:
    # Not `@`: a product this small would wake BLAS's threads, which then spin on our cores.
    if np.iscomplexobj(samples):
        return _combine(samples.real, weights) + 1j * _combine(samples.imag, weights)
    return np.einsum(
        "...p,qp->...q", np.ascontiguousarray(samples), np.ascontiguousarray(weights.T)
    )


@cache
def table(name: str) -> Array:
    """A CSV file from the tables folder, with its columns by name."""
    return np.genfromtxt(Path(__file__).parent / "tables" / name, delimiter=",", names=True)
