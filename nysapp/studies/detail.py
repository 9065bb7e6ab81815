"""The finest detail in a problem's curve, kernel and data, which a reference must not miss."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import Density, Mesh, joined_parameter
from nysapp.geometry.probing import GOLDEN, Miss, bandwidth, probes
from nysapp.operators.kernel import Kernel
from nysapp.problems.base import Problem

_SIDE = 512  # of the grid on which a kernel is searched for a spot


@dataclass(frozen=True)
class Detail:
    bandwidth: int  # the highest frequency in any of the
    functions: tuple[Callable[[Array], Array], ...]  # of t

    @classmethod
    def of(cls, problem: Problem) -> "Detail":
        """A curve's series is known. Anyone's own functions are probed."""
        kernel = problem.operator
        if kernel.corners or not kernel.closed:  # no Fourier series decays there
            return cls(kernel.bandwidth if kernel.closed else 0, (kernel.position,))
        probed: list[Callable[[Array], Array]] = [problem.data] * problem.needs_probing
        if (count := len(kernel.per_curve)) > 1:  # each curve has a series of its own
            turns = np.split(joined_parameter([probes()] * count), count) if probed else []
            highest = sum(bandwidth(problem.data(t)) for t in turns)
            return cls(max(kernel.bandwidth, highest), (kernel.position, *probed))
        if problem.needs_probing and not kernel.bandwidth:
            # At a fixed offset the logarithm is constant, and both t and s go all the way round.
            offsets = (2 * np.pi * GOLDEN, _roughest_offset(kernel))
            probed += [partial(_at_offset, kernel, each) for each in offsets]
        highest = max([kernel.bandwidth, *(bandwidth(each(probes())) for each in probed)])
        return cls(highest, (kernel.position, *probed))

    @property
    def meeting_n(self) -> int:
        """With this many nodes, one falls on each feature: a bump of width w has frequencies up
        to about 11/w. It takes four times as many to resolve it."""
        return self.bandwidth // 2

    def missed_by(self, mesh: Mesh) -> float:
        """The largest relative error in interpolating any of the functions from the mesh."""
        t = probes()
        pairs = ((each(t), Density(mesh, each(mesh.nodes))(t)) for each in self.functions)
        return max(Miss.between(values, interpolated, t).size for values, interpolated in pairs)


def _at_offset(kernel: Kernel, offset: float, t: Array) -> Array:
    return kernel(t, np.array(offset))


def _roughest_offset(kernel: Kernel) -> float:
    """The δ at which k(t, t + δ) has the most at high frequencies in t, on a coarser grid."""
    offsets = probes(_SIDE)
    series = np.fft.fft(kernel(probes(_SIDE), offsets[:, None] - np.pi))
    high = np.abs(series[..., 3 * _SIDE // 8 : 5 * _SIDE // 8]).max(axis=-1)
    return float(offsets[high.reshape(-1, _SIDE).max(axis=0).argmax()] - np.pi)
