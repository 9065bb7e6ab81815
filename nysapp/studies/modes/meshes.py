"""The scheme and the meshes on which roots are found, from the coarsest that resolves them."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from nysapp.arrays import Array, relative_error
from nysapp.errors import InputError
from nysapp.geometry.mesh import Density, Mesh
from nysapp.problems.homogeneous import Homogeneous
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.rcip import Rcip
from nysapp.solvers.system import Discretisation, discretise
from nysapp.studies.truth import reference_method

MOST_ROWS = 3000  # for a search, which factorises two dozen matrices for each cell
MOST_FINE_ROWS = 5200
_GROWTH = 1.3
_RESOLVED = 1e-7
_DIRECTIONS = np.exp(1j * np.array([0.3, 2.2, 4.6]))


@dataclass(frozen=True)
class Method:
    """T(ω) by one scheme on one mesh."""

    equation: Homogeneous
    scheme: Scheme
    mesh: Mesh

    @classmethod
    def of(cls, equation: Homogeneous, scheme: str | Scheme, n: int | Mesh) -> "Method":
        system = discretise(equation, scheme, n)
        return cls(equation, system.scheme, system.mesh)

    @property
    def rows(self) -> int:
        kernels = self.equation.operator.per_curve
        return sum(k.unknowns * mesh.n for k, mesh in zip(kernels, self.mesh.parts, strict=True))

    def system(self, wavenumber: complex) -> Discretisation:
        return Discretisation(self.equation.at(wavenumber), self.scheme, self.mesh)

    def matrix(self, wavenumber: complex) -> Array:
        return self.system(complex(wavenumber)).matrix()

    def density(self, wavenumber: complex, vector: Array) -> Density:
        return self.system(wavenumber).density(vector)

    def finer(self) -> "Method | None":
        """None past the limit."""
        n = self.scheme.nearest_n(round(_GROWTH * self.mesh.n))
        if n * self.equation.operator.unknowns > MOST_FINE_ROWS:
            return None
        return Method.of(self.equation, self.scheme, n)


def first_guess(equation: Homogeneous) -> tuple[Scheme, int]:
    """The best scheme at the equation's own wavenumber, and roughly its N."""
    equation = equation.for_reference
    kernel = equation.operator
    scheme, n = reference_method(equation)
    if isinstance(scheme, Rcip):
        n = scheme.resolving_n(kernel, 100 * _RESOLVED)
    elif not kernel.corners:
        n = sum(kernel.nodes_needed)
    return scheme, max(scheme.nearest_n(2 * round(n / 2)), scheme.min_n_for(kernel))


def first_method(equation: Homogeneous) -> Method:
    scheme, n = first_guess(equation)
    if (rows := equation.operator.unknowns * n) > MOST_ROWS:
        raise InputError(
            f"At ω = {abs(equation.wavenumber):.3g} this curve needs a matrix of "
            f"{rows:,} rows, and a search is limited to {MOST_ROWS:,}: lower the "
            "wavenumbers, or simplify the curve."
        )
    return Method.of(equation.for_reference, scheme, n)


def resolving_method(equation: Homogeneous, quiet: complex) -> tuple[Method, bool]:
    """A mesh on which no root has strayed from its cell, and whether one was found within the
    limit. It is tried on a solve at a `quiet` wavenumber, where the matrix is regular."""
    method = first_method(equation)
    response = _response(method, quiet)
    while finer := method.finer():
        earlier, response = response, _response(finer, quiet)
        if relative_error(earlier, response) < _RESOLVED:
            return method, True
        if finer.rows > MOST_ROWS:
            break
        method = finer
    return method, False


def _response(method: Method, wavenumber: complex) -> Array:
    """T⁻¹ between plane waves. Like a root, it is an integral of the density."""
    system = method.system(wavenumber)
    curve, t = method.equation.curve.centred, method.mesh.nodes
    along = np.multiply.outer(curve.point(t), _DIRECTIONS).real
    waves = np.exp(1j * method.equation.index * abs(wavenumber) * along)
    unknowns = system.problem.operator.unknowns
    factors = lu_factor(system.matrix(), overwrite_a=True, check_finite=False)
    data = system.in_use(np.tile(waves, (unknowns, 1)))
    solved = system.padded(lu_solve(factors, data, check_finite=False))
    lengths = np.abs(curve.derivative(t)) * method.mesh.weights
    return (waves.T * lengths) @ solved.reshape(unknowns, len(t), -1)
