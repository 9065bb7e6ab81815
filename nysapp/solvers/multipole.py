"""The system as a product: a fast multipole sum for the smooth rule, plus the sparse correction."""

from collections.abc import Callable
from importlib.util import find_spec

import numpy as np
from scipy.sparse import csr_array

from nysapp.arrays import Array, as_xy
from nysapp.geometry.mesh import Mesh
from nysapp.kernels.helmholtz import CombinedField
from nysapp.problems.base import Problem
from nysapp.quadrature.base import Scheme

MAX_STEPS = 300
_PRECISION = 5  # FMMLIB's code for 15 digits


def refusal(problem: Problem, scheme: Scheme) -> str | None:
    """Why the fast solver cannot serve here, with the remedy; None if it can."""
    if not isinstance(problem.operator, CombinedField):
        return "The fast multipole solver knows only the Helmholtz kernel: use direct or gmres."
    if not scheme.fmm_compatible:
        return (
            f"{scheme.label} changes all N² entries, so it is no fast sum plus a sparse "
            "correction: for the fast multipole solver use a local scheme such as alpert-16."
        )
    if find_spec("pyfmmlib") is None:
        return (
            "The fast multipole solver needs pyfmmlib, which has wheels for Linux x86-64: install "
            "the fmm extra with pip install '.[fmm]' in the checkout, or pip install pyfmmlib."
        )
    return None


def product(problem: Problem, scheme: Scheme, mesh: Mesh) -> Callable[[Array], Array]:
    """σ ↦ (identity·I + A)σ in O(N) time and memory."""
    from pyfmmlib import HelmholtzKernel, fmm_part

    kernel = problem.operator
    assert isinstance(kernel, CombinedField)
    correction = scheme.correction(kernel, mesh)
    places = (correction.rows, correction.columns)
    local = csr_array((correction.values, places), shape=(mesh.n, mesh.n))
    normals = kernel.curve.normal(mesh.nodes)
    lengths = np.abs(normals) * mesh.weights
    # FMMLIB's tree wants a curve of about unit size; the double layer scales with it.
    size = kernel.curve.diameter
    points = as_xy((kernel.curve.point(mesh.nodes) - kernel.curve.centre) / size)
    directions = as_xy(normals / np.abs(normals))

    def apply(density: Array) -> Array:
        smooth = fmm_part(
            "p",
            _PRECISION,
            HelmholtzKernel(kernel.wavenumber * size),
            points,
            mop_charge=-1j * kernel.coupling * lengths * density,
            dip_charge=lengths / size * density,
            dipvec=directions,
        )
        return problem.identity * density + smooth + local @ density

    return apply
