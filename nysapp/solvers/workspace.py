"""What one solve can leave for the next, and the time that this saves."""

import math
import time
from collections.abc import Callable
from typing import TypeVar

from cachetools import LRUCache

from nysapp.arrays import Array
from nysapp.geometry.mesh import Mesh
from nysapp.operators.kernel import Kernel
from nysapp.solvers.lu import Factorisation
from nysapp.solvers.system import Discretisation

Factors = TypeVar("Factors")


def stopwatch() -> Callable[[], float]:
    """Gives the seconds since this call, less any that other programs took from the core."""
    wall, cpu = time.perf_counter(), time.process_time()
    return lambda: min(time.perf_counter() - wall, time.process_time() - cpu or math.inf)


class Workspace:
    """Work that one solve can leave for the next. It never changes a result. Not thread-safe.

    The last kernel matrix, if within `share_bytes`, serves the next scheme on the same nodes.
    Factorisations up to `factor_bytes` stay for problems that differ only in their data.
    """

    def __init__(self, share_bytes: float = 0, factor_bytes: int = 0) -> None:
        self._share_bytes = share_bytes
        self._smooth: tuple[tuple[Kernel, Mesh], Array, float] | None = None
        self._factors: LRUCache = LRUCache(factor_bytes, lambda entry: entry[0].nbytes)
        self.seconds_saved = 0.0
        self.progress: Callable[[int, int], None] | None = None  # follows a long solve

    def matrix(self, system: Discretisation) -> Array:
        size = 16 * math.prod(system.problem.operator.axes) * system.mesh.n**2
        if size > self._share_bytes or not system.scheme.fmm_compatible:
            return system.matrix()
        key = (system.problem.operator, system.mesh)
        if self._smooth is not None and self._smooth[0] == key:
            self.seconds_saved += self._smooth[2]
        else:
            self._smooth, elapsed = None, stopwatch()
            self._smooth = key, key[0].matrix(system.mesh), elapsed()
        return system.matrix(self._smooth[1])

    def kept(self, system: Discretisation, kind: str, factorise: Callable[[], Factors]) -> Factors:
        """The matrix's factorisation of this kind, made only if it is not at hand."""
        key = (system.problem.operator, system.problem.identity, system.scheme, system.mesh, kind)
        if key in self._factors:
            factors, seconds = self._factors[key]
            self.seconds_saved += seconds
            return factors
        elapsed = stopwatch()
        factors = factorise()
        if self._factors.maxsize and factors.nbytes <= self._factors.maxsize:  # type: ignore[attr-defined]
            self._factors[key] = factors, elapsed()
        return factors

    def factorisation(self, system: Discretisation) -> Factorisation:
        return self.kept(system, "direct", lambda: Factorisation(self.matrix(system)))
