"""The problems, from easy to nasty. They are fixed, so that two reports can be compared."""

import math
from dataclasses import dataclass

from nysapp import curves
from nysapp.compute.limits import Limits
from nysapp.geometry.obstacles import with_obstacles
from nysapp.pdes.stokes import Stokes
from nysapp.problems.axisymmetric import Axisymmetric
from nysapp.problems.base import Problem
from nysapp.problems.dirichlet import Dirichlet
from nysapp.problems.helmholtz import PointSources
from nysapp.problems.materials import Hard, Penetrable
from nysapp.problems.model import ModelEquation
from nysapp.problems.potential_flow import PotentialFlow
from nysapp.problems.scattering import Scattering
from nysapp.singularities import Cauchy, Hypersingular, Power

DIGITS = (6, 10, 13)
MOST_UNKNOWNS, MOST_UNKNOWNS_IF_QUICK = 3000, 1300
_MULTIPLE = 80  # of both panels' sizes


@dataclass(frozen=True)
class Entry:
    name: str
    description: str
    problem: Problem
    n: int  # for the condition number and GMRES; a multiple of both panels' sizes
    quick: bool = False


def suite(quick: bool) -> list[Entry]:
    star = curves.starfish()
    entries = [
        Entry("model", "The periodic model equation", ModelEquation(), 320, quick=True),
        Entry("low", "Starfish, point sources, ω = 2.8", PointSources(star, 2.8), 640, quick=True),
        Entry("medium", "Starfish, plane wave, ω = 28", Scattering(star, 28), 640, quick=True),
        Entry("high", "Starfish, point sources, ω = 140", PointSources(star, 140), 1280),
        Entry("glass", "Kite of index 1.5, ω = 5",
              Scattering(curves.kite(), 5, material=Penetrable(1.5)), 320),
        Entry("gap", "Two unit discs 0.05 apart, ω = 5",
              Scattering(with_obstacles(curves.circle(), "0,2.05,1"), 5), 640),
        Entry("torus", "Starfish torus, whose kernel comes with no split",
              Axisymmetric("starfish-torus"), 160),
        Entry("sphere", "Sphere, whose generating curve is open", Axisymmetric("sphere"), 160),
        Entry("corners", "Square with grading 6, ω = 10",
              Scattering(curves.graded(curves.square(), 6), 10), 640, quick=True),
        Entry("power", "The model equation with a power, α = 0.5",
              ModelEquation(singularity=Power(0.5)), 320),
        Entry("cauchy", "The model equation with a principal value",
              ModelEquation(singularity=Cauchy()), 320),
        Entry("hypersingular", "The model equation with a finite part",
              ModelEquation(singularity=Hypersingular()), 320),
        Entry("hard", "Hard kite by the hypersingular equation, ω = 5",
              Scattering(curves.kite(), 5, material=Hard(), formulation="hypersingular"), 320),
        Entry("bearing", "Stokes flow round a shaft that spins off centre",
              Dirichlet([curves.circle(), curves.circle(0.65).moved(0, -0.25)], "rest; spin",
                        Stokes()), 320),
        Entry("wing", "Potential flow past a NACA 0012 with grading 6, at 5°",
              PotentialFlow(curves.graded(curves.naca(12), 6), math.radians(5)), 640),
    ]  # fmt: skip
    return [each for each in entries if each.quick or not quick]


def entry_for(name: str, problem: Problem, most_unknowns: int) -> Entry:
    """Any problem, with a fixed N that resolves it if the limit allows."""
    most = Limits(max_n=most_unknowns).largest_n(problem) // _MULTIPLE
    n = _MULTIPLE * min(max(math.ceil(2 * problem.resolving_n / _MULTIPLE), 2), most)
    return Entry(name, problem.statement, problem, n)
