"""Every scheme is the smooth rule plus a correction: a_ij = k(t_i, t_j) w_j + c_ij."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import ClassVar

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.geometry.mesh import Equispaced, Mesh
from nysapp.kernels.base import Kernel


@dataclass(frozen=True, eq=False)
class Correction:
    """c: sparse entries (rows, columns, values), which add where they repeat, and for a dense
    scheme the further term log_weights[|i − j|] φ_ij off the diagonal."""

    rows: Array
    columns: Array
    values: Array  # (*batch, entries)
    log_weights: Array | None = None


@dataclass(frozen=True, eq=False)
class LocalRule:
    """What a scheme adds for a set of targets that all see the same pattern of nodes.

    Row i gains Σ_p weights[p] k(t_i, t_i + offsets[p]) σ(t_i + offsets[p]), where σ there is
    Σ_q stencil[p, q] σ[i + shifts[q]]. A node is dropped by adding it with its weight negated.
    """

    rows: Array
    offsets: Array
    weights: Array
    shifts: Array
    stencil: Array

    @property
    def auxiliary(self) -> Array:
        """The offsets that are not mesh nodes, and so cost extra kernel evaluations."""
        return self.offsets[np.count_nonzero(self.stencil, axis=1) > 1]

    @classmethod
    def on_nodes(cls, rows: Array, offsets: Array, weights: Array, shifts: Array) -> "LocalRule":
        return cls(rows, offsets, weights, shifts, np.eye(len(shifts)))


class Scheme(ABC):
    """A way to discretise ∫ k(t, s) σ(s) ds. It sees the kernel and nothing of the problem."""

    family: ClassVar[str]
    summary: ClassVar[str]
    needs_split: ClassVar[bool] = False
    fmm_compatible: ClassVar[bool] = True
    periodic: ClassVar[bool] = True  # whether it keeps its order only on a closed curve
    multiple: ClassVar[int] = 1  # N must be a multiple of this
    order: int | None  # the error falls as N^(−order), up to a logarithm; None if spectral

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    def label(self) -> str:
        return self.family

    @property
    def min_n(self) -> int:
        return 4

    def mesh(self, n: int, closed: bool = True) -> Mesh:
        return Equispaced(n, closed)

    def local_rules(self, mesh: Mesh) -> Iterable[LocalRule]:
        return ()

    def correction(self, kernel: Kernel, mesh: Mesh) -> Correction:
        rows, columns = [np.empty(0, dtype=int)], [np.empty(0, dtype=int)]
        values = [np.empty((*kernel.batch, 0))]
        for rule in self.local_rules(mesh):
            samples = kernel(mesh.nodes[rule.rows, None], rule.offsets)
            entries = _combine(samples, rule.weights[:, None] * rule.stencil)
            values.append(entries.reshape(*kernel.batch, -1))
            rows.append(np.repeat(rule.rows, len(rule.shifts)))
            columns.append((rule.rows[:, None] + rule.shifts).ravel() % mesh.n)
        return Correction(np.concatenate(rows), np.concatenate(columns), np.concatenate(values, -1))

    def refusal(self, kernel: Kernel) -> str | None:
        """Why this scheme cannot serve the kernel, if it cannot."""
        if self.needs_split and not kernel.has_split:
            return f"{self.label} needs the split into φ·log + ψ, and none is known for this kernel"
        return None

    def nearest_n(self, n: int) -> int:
        """The nearest multiple that the scheme's mesh can have."""
        return (n + self.multiple // 2) // self.multiple * self.multiple

    def check(self, kernel: Kernel, n: int) -> None:
        if reason := self.refusal(kernel):
            raise InputError(f"{reason}: choose a scheme that needs no split, such as alpert-10.")
        if n < self.min_n:
            raise InputError(
                f"N = {n} is too few nodes for {self.label}: use at least {self.min_n}."
            )
        if n % self.multiple:
            raise InputError(
                f"{self.label} needs N to be a multiple of {self.multiple}, and {n} is not: "
                f"use {self.nearest_n(n)}."
            )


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
