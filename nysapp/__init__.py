"""Nyström methods for integral equations with a logarithmic singularity.

>>> import nysapp as ny
>>> problem = ny.Scattering(ny.curves.kite(), wavenumber=5.0)
>>> ny.solve(problem, "kress", 128).error < 1e-12
True
"""

from nysapp.errors import AccuracyWarning, ConvergenceError, CrossingError, InputError
from nysapp.geometry import curves
from nysapp.notebook import show
from nysapp.problems.axisymmetric import Axisymmetric
from nysapp.problems.helmholtz import PointSources, Scattering
from nysapp.problems.log_equation import LogEquation, ModelEquation
from nysapp.quadrature import SCHEMES
from nysapp.studies.adaptive import adapt
from nysapp.studies.advice import advise
from nysapp.studies.convergence import convergence
from nysapp.studies.solution import Solution, solve, system_matrix
from nysapp.studies.spectrum import Spectrum, spectrum

__all__ = [
    "SCHEMES",
    "AccuracyWarning",
    "Axisymmetric",
    "ConvergenceError",
    "CrossingError",
    "InputError",
    "LogEquation",
    "ModelEquation",
    "PointSources",
    "Scattering",
    "Solution",
    "Spectrum",
    "adapt",
    "advise",
    "convergence",
    "curves",
    "show",
    "solve",
    "spectrum",
    "system_matrix",
]
