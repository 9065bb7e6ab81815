"""A differential equation, as layer potentials know it: by its Green's function."""

import cmath
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy.special import jv

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.text import hyphenated

# Charges and dipoles (N,) give u (N,) and, if it is asked for, ∂ₙu (N,), without the terms j = i.
FastSum = Callable[[Array, Array | None, bool], tuple[Array, Array | None]]

DISTANCES = np.geomspace(1e-12, 1e12, 97)  # at which an unknown function is looked at
_TINY = 1e-4  # of |k|r, below which G's pole cannot be taken away by subtraction


class PDE:
    """A subclass is a frozen dataclass, which gives its Green's function G in one of two ways.

    A scalar equation that is the same in every direction defines `green`, a function of the
    distance. Any other sets `components`, if it has more than one, and defines `single` and
    `double`. Either way the double layer must rise by the density across the curve.
    """

    components: ClassVar[int] = 1
    isotropic: ClassVar[bool] = True  # whether it is given by `green`
    has_split: ClassVar[bool] = True  # an isotropic one has; any other, with `log_factors`
    has_fast_sum: ClassVar[bool] = False
    radiates: ClassVar[bool] = False  # whether G is (i/4) H₀(kr), which has a far field
    compiled: ClassVar[bool] = False  # whether `radial` is, or else `block` and `sums`

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        own = vars(cls)
        has_loops = own.keys() & {"radial", "block"}
        if cls.compiled and own.keys() & {"green", "single", "double"} and not has_loops:
            raise InputError(
                f"{cls.__name__} would keep the compiled Green's function that it inherits: make "
                "it a subclass of ny.PDE."
            )
        if own.keys() & {"single", "double"} or own.get("components", 1) > 1:
            cls.isotropic = False
            cls.has_split = False
        if "log_factors" in own:
            cls.has_split = True

    @cached_property
    def title(self) -> str:
        """A word or two, for a menu."""
        return hyphenated(type(self).__name__).replace("-", " ").capitalize()

    # The first way

    def green(self, r: Array) -> tuple[Array, Array, Array]:
        """G, dG/dr and d²G/dr² at the distances r > 0. Near 0, G is −log(r)/2π and a constant."""
        raise InputError(
            f"{type(self).__name__} has no Green's function: define green(r), or else single and "
            "double."
        )

    # The second way. For a target x and a source y, d = x − y and the unit normal n are (2, ...).
    # A result is (...), or (components, components, ...).

    def single(self, d: Array) -> Array:
        """G(x, y)."""
        return self.radial(np.hypot(*d))[0]

    def double(self, d: Array, n: Array, n_dot_d: Array) -> Array:
        """The double layer's kernel, for the normal at y. Use n_dot_d as it is given: near the
        diagonal it has more digits than the product of n and d."""
        if not self.isotropic:
            raise InputError(f"{type(self).__name__} has no double layer: define its double.")
        return self.radial(np.hypot(*d))[1] * n_dot_d

    def adjoint(self, d: Array, n: Array, n_dot_d: Array) -> Array:
        """The kernel of S′, the flux or traction of the single layer, for the normal at x. For a
        self-adjoint equation it is the double layer's transpose. Any other overrides this."""
        if not self.is_self_adjoint:
            raise InputError(
                f"{type(self).__name__} is not self-adjoint, so S′ does not follow from its double "
                "layer: define adjoint(d, n, n_dot_d)."
            )
        return self.transposed(self.double(-d, n, -n_dot_d))

    def log_factors(self, d: Array, n: Array, n_dot_d: Array) -> tuple[Array, Array]:
        """The smooth factors of log r² in `single` and `double`. With them, Kress's rule and the
        others that need the split can serve."""
        raise NotImplementedError

    # The same layers in loops of its own, if it is `compiled`. Points and normals are complex, all
    # else is real, and r (M, P) holds the distances.

    def block(
        self, factors: tuple[float, float], r: Array, log_weights: Array | None,
        targets: Array, sources: Array, normals: Array, scales: tuple[Array, Array],
    ) -> Array:  # fmt: skip
        """aS + bD, and log_weights (M, P) times its factor of log r², as (components, M,
        components, P). The scales (M,) and (P,) multiply its rows and columns."""
        raise NotImplementedError

    def sums(
        self, r: Array, targets: Array, groups: Array, sources: Array, normals: Array,
        dipoles: Array, charges: Array,
    ) -> tuple[Array, Array]:  # fmt: skip
        """Each target's potential (components, M) from its group of sources (groups, P), and the
        sum of D alone (components, components, M). The normals and the charges are weighted."""
        raise NotImplementedError

    def transposed(self, values: Array) -> Array:
        return values if self.components == 1 else values.swapaxes(0, 1)

    # What follows from the Green's function

    @cached_property
    def k(self) -> complex:
        """An isotropic equation is Δu + k²u = 0, with Im k ≥ 0. Any other has 0 here, unless it
        overrides this to say on what length 1/|k| its solutions vary."""
        if not self.isotropic:
            return 0
        with np.errstate(all="ignore"):
            value, first, second = self.green(DISTANCES)
            laplacian = second + first / DISTANCES
            # Its two terms cancel at short distances, and all the way if k is 0.
            clear = np.abs(laplacian) > 0.3 * np.abs(second)
            squares = -laplacian[clear] / value[clear]
        squares = squares[np.isfinite(squares)]
        root = cmath.sqrt(squares[0]) if len(squares) else 0j
        if abs(root.imag) < 1e-14 * abs(root):
            return root.real
        return root if root.imag >= 0 else -root

    @cached_property
    def is_real(self) -> bool:
        with np.errstate(all="ignore"):
            return not np.iscomplexobj(self.single(np.ones((2, 1))))

    @cached_property
    def is_static(self) -> bool:
        """Whether it has no length of its own, as Laplace's and Stokes's equations have none. Then
        constants solve it, and G grows as a logarithm."""
        if self.isotropic:
            return self.k == 0
        direction = np.array([[0.6], [0.8]]) * np.ones(len(DISTANCES))
        with np.errstate(all="ignore"):
            scaled = self.double(direction * DISTANCES, direction, DISTANCES) * DISTANCES
        return bool(np.allclose(scaled, scaled[..., :1], rtol=0, atol=1e-12))

    @cached_property
    def is_self_adjoint(self) -> bool:
        """Whether G(x, y) is the transpose of G(y, x), at every scale."""
        if self.isotropic:
            return True
        turns = np.arange(len(DISTANCES))
        d = DISTANCES * np.array([np.cos(turns), np.sin(turns)])
        with np.errstate(all="ignore"):
            there = self.single(d).reshape(-1, len(turns))
            back = self.transposed(self.single(-d)).reshape(-1, len(turns))
            differs = np.abs(there - back).max(axis=0) > 1e-10 * np.abs(there).max(axis=0)
        return not differs.any()

    @cached_property
    def is_incompressible(self) -> bool:
        """Whether it is a flow with no divergence: then G has no flux through a circle."""
        if self.components != 2:
            return False
        angles = 2 * np.pi * np.arange(64) / 64
        normals = np.array([np.cos(angles), np.sin(angles)])
        flow = self.single((normals - [[0.3], [0.1]]) / (abs(self.k) or 1))
        return bool(np.abs(np.einsum("abm,am->b", flow, normals)).max() < 1e-9 * np.abs(flow).sum())

    def radial(
        self, r: Array, weight: float = 1.0, log_weights: Array | float = 0.0, pole: bool = True
    ) -> tuple[Array, Array]:
        """G and its slope g = −G′/r, of an isotropic equation. A subclass may compile this.

        Each is weight × itself + log_weights × its factor of log r². For G that factor is
        −J₀(kr)/4π. The slope's pole 1/2πr² is the same for every equation, and may be left out,
        so that the difference between two equations keeps its digits.
        """
        k = self.k
        single: Any = np.zeros(np.shape(r))
        slope: Any = single
        if weight:
            value, first, _ = self.green(r)
            slope = -first / r
            if not pole:
                limit = self._like_green(k * k) / 2 * (value + 1 / (4 * np.pi))
                slope = np.where(abs(k) * r < _TINY, limit, slope - 1 / (2 * np.pi * r * r))
            single = weight * value
            slope = weight * slope
        if np.any(log_weights):
            factor = log_weights / (4 * np.pi)
            single = single - factor * self._like_green(jv(0, k * r))
            slope = slope - factor * self._like_green(k * jv(1, k * r)) / r
        return single, slope

    def _like_green(self, values: Any) -> Any:
        return np.real(values) if self.is_real else values

    def fast_sum(self, points: Array, normals: Array) -> FastSum:
        """Over these complex points (N,), with unit normals. Only if `has_fast_sum`."""
        raise NotImplementedError
