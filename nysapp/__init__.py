"""Nyström methods for integral equations with a singular kernel.

>>> import nysapp as ny
>>> problem = ny.Scattering(ny.curves.kite(), wavenumber=5.0)
>>> ny.solve(problem, "kress", 128).error < 1e-12
True
"""

import importlib
from typing import Any

from nysapp import curves, moved
from nysapp.compute.sweeping import sweep
from nysapp.errors import AccuracyWarning, ConvergenceError, CrossingError, InputError
from nysapp.export.rule_code import export_rule
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density, Mesh
from nysapp.notebook import show
from nysapp.operators.kernel import Kernel
from nysapp.operators.layer import LayerKernel
from nysapp.operators.layers import blocks, double_layer, layers, single_layer
from nysapp.parameters import parameter
from nysapp.pdes import PDE, PDES, Helmholtz, Laplace, Stokes
from nysapp.problems.axisymmetric import Axisymmetric
from nysapp.problems.base import Problem
from nysapp.problems.boundary import BoundaryProblem
from nysapp.problems.catalog import PROBLEMS
from nysapp.problems.conductor import Conductor
from nysapp.problems.dirichlet import Dirichlet
from nysapp.problems.helmholtz import PointSources
from nysapp.problems.incoming import Beam, LineSource, PlaneWave
from nysapp.problems.log_equation import LogEquation, SingularEquation
from nysapp.problems.materials import MATERIALS, Hard, Impedance, Penetrable, Soft
from nysapp.problems.model import ModelEquation
from nysapp.problems.neumann import Neumann
from nysapp.problems.observables import observable
from nysapp.problems.potential_flow import PotentialFlow
from nysapp.problems.scattering import Scattering
from nysapp.quadrature import SCHEMES
from nysapp.quadrature.base import Correction, LocalRule, Scheme
from nysapp.quadrature.design import design_rule
from nysapp.quadrature.matching import scheme_for
from nysapp.quadrature.near import NEAR_METHODS
from nysapp.quadrature.near.base import NearMethod
from nysapp.quadrature.panels import PanelScheme
from nysapp.quadrature.table_rule import TableRule
from nysapp.registry import load_plugin, register
from nysapp.singularities import Cauchy, Hypersingular, Log, Power, Singularity
from nysapp.studies.adaptive import adapt
from nysapp.studies.advice import advise
from nysapp.studies.convergence import convergence
from nysapp.studies.directions import far_field_matrix
from nysapp.studies.integral import integrate
from nysapp.studies.modes import Modes, drum_modes, resonances
from nysapp.studies.near_boundary import near_boundary
from nysapp.studies.solution import Solution, solve, system_matrix
from nysapp.studies.spectrum import Spectrum, spectrum

__version__ = "0.2.0"
__all__ = [
    "MATERIALS",
    "NEAR_METHODS",
    "PDE",
    "PDES",
    "PROBLEMS",
    "SCHEMES",
    "AccuracyWarning",
    "Axisymmetric",
    "Beam",
    "BoundaryProblem",
    "Cauchy",
    "Conductor",
    "ConvergenceError",
    "Correction",
    "CrossingError",
    "Curve",
    "Density",
    "Dirichlet",
    "Hard",
    "Helmholtz",
    "Hypersingular",
    "Impedance",
    "InputError",
    "Kernel",
    "Laplace",
    "LayerKernel",
    "LineSource",
    "LocalRule",
    "Log",
    "LogEquation",
    "Mesh",
    "ModelEquation",
    "Modes",
    "NearMethod",
    "Neumann",
    "PanelScheme",
    "Penetrable",
    "PlaneWave",
    "PointSources",
    "PotentialFlow",
    "Power",
    "Problem",
    "Scattering",
    "Scheme",
    "SingularEquation",
    "Singularity",
    "Soft",
    "Solution",
    "Spectrum",
    "Stokes",
    "TableRule",
    "adapt",
    "advise",
    "blocks",
    "convergence",
    "curves",
    "design_rule",
    "double_layer",
    "drum_modes",
    "export_rule",
    "far_field_matrix",
    "integrate",
    "layers",
    "load_plugin",
    "near_boundary",
    "observable",
    "parameter",
    "register",
    "resonances",
    "scheme_for",
    "show",
    "single_layer",
    "solve",
    "spectrum",
    "sweep",
    "system_matrix",
]

moved.keep_old_paths()


def __getattr__(name: str) -> Any:
    """`plot` and `Dashboard` bring HoloViews and Panel with them, so they load on first use."""
    if name == "plot":
        return importlib.import_module("nysapp.plot")
    if name == "Dashboard":
        return importlib.import_module("nysapp.ui.dashboard").Dashboard
    raise AttributeError(f"module 'nysapp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), "plot", "Dashboard"})
