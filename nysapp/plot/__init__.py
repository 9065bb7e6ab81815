"""Pictures: each is a function from a result to a HoloViews overlay that holds the real data.

They render with Bokeh and with Matplotlib, compose with + and *, and take theme="dark".
"""

from nysapp.plot.anatomy import kernel, matrix, rule, target
from nysapp.plot.convergence import convergence, cost, moments
from nysapp.plot.corner import compressed_block, cusp, refinement
from nysapp.plot.family import family_nodes, family_weights
from nysapp.plot.far_field import far_field
from nysapp.plot.field import boundary, field, surface
from nysapp.plot.flow import flow, pressure_coefficient
from nysapp.plot.integrand import integrand
from nysapp.plot.modes import modes, resonances, staircase
from nysapp.plot.near import near_cost, near_errors, near_targets
from nysapp.plot.solvers import skeletons, times
from nysapp.plot.spectrum import gmres, magnitudes, spectrum
from nysapp.plot.sweep import sweep
from nysapp.plot.vectors import decay, density, eigenvector, pointwise_error, profile

__all__ = [
    "boundary", "compressed_block", "convergence", "cost", "cusp", "decay", "density",
    "eigenvector", "family_nodes", "family_weights", "far_field", "field", "flow", "gmres",
    "integrand", "kernel", "magnitudes", "matrix", "modes", "moments", "near_cost", "near_errors",
    "near_targets", "pointwise_error", "pressure_coefficient", "profile", "refinement",
    "resonances", "rule", "skeletons", "spectrum", "staircase", "surface", "sweep", "target",
    "times",
]  # fmt: skip
