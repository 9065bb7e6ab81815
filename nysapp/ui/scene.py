"""Settings that have passed every check, in the form that views need."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from nysapp.errors import CrossingError
from nysapp.geometry import obstacles
from nysapp.geometry.mesh import Mesh
from nysapp.problems import catalog
from nysapp.problems.base import Problem, observables_of
from nysapp.problems.homogeneous import Homogeneous
from nysapp.problems.materials import MATERIALS
from nysapp.problems.observables import Flow, Observables, PlaneField, Wave
from nysapp.problems.vocabulary import Option
from nysapp.quadrature import Scheme
from nysapp.quadrature.matching import schemes_for
from nysapp.singularities import Singularity
from nysapp.studies import corner
from nysapp.studies.integral import Integral
from nysapp.studies.modes.showing import lowest_modes
from nysapp.studies.modes.window import Window
from nysapp.studies.shapes import Shape
from nysapp.studies.starting import refusal
from nysapp.studies.sweep import Sizing
from nysapp.ui.draft import Displaced
from nysapp.ui.settings import DEFAULTS, DRUM_MODES, OWN_CURVES, Settings
from nysapp.ui.sweeps import Plan, shows_drum

Case = tuple[Problem, Scheme, int | Mesh]


def with_own(rule: Scheme | None, problem: Problem) -> Mapping[str, Scheme]:
    """By their names, each of which stands for its rule for the problem's singularity."""
    schemes = schemes_for(problem.operator.singularity)
    return schemes | {rule.name: rule} if rule else schemes


def outline_of(settings: Settings, shape: Shape | None) -> catalog.Outline:
    """The curve as the catalog takes it."""
    return shape.curve if shape else settings.curve


def obstacle_count(settings: Settings, shape: Shape | None) -> int:
    """Without a file's holes."""
    return (len(shape.curve.parts) if shape else 1) + len(obstacles.entries(settings.obstacles))


@dataclass(frozen=True)
class Scene:
    problem: Problem
    scheme: str
    n: int
    compared: tuple[str, ...]  # those that apply, with the current scheme, in the registry's order
    max_n: int
    settings: Settings
    mesh: Mesh | None = None  # adapted to a tolerance, in place of N equal steps
    shape: Shape | None = field(default=None, compare=False)  # of a visitor's own curve
    crossing: CrossingError | None = field(default=None, compare=False)  # of one just refused
    rule: Scheme | None = None  # the visitor's own
    displaced: Displaced = field(default_factory=Displaced, compare=False)
    integral: Integral | None = None  # while its bench is on show
    sweep: Plan | None = field(default=None, compare=False)  # likewise

    @cached_property
    def schemes(self) -> Mapping[str, Scheme]:
        return with_own(self.rule, self.problem)

    @property
    def singularity(self) -> Singularity:
        return self.problem.operator.singularity

    @property
    def bench(self) -> str | None:
        """The Workshop's, if its panes are on show."""
        return self.settings.bench if self.panes == "workshop" else None

    @property
    def shows_problem(self) -> bool:
        """Three of the Workshop's benches solve no equation."""
        return self.bench in (None, "trial")

    @property
    def shows_drum(self) -> bool:
        return shows_drum(self.settings)

    @property
    def drum_equation(self) -> Homogeneous:
        """Only if `shows_drum`."""
        assert self.problem.boundary is not None
        material = MATERIALS[self.settings.drum_rim]()
        return Homogeneous(self.problem.boundary, material=material, interior=True)

    @property
    def drum(self) -> Window:
        """Where its lowest modes are sought."""
        return lowest_modes(self.drum_equation.for_reference, DRUM_MODES)

    @property
    def shows_one_solve(self) -> bool:
        """Advice and Sweep are about no one scheme or N."""
        return self.shows_problem and self.panes not in ("advice", "sweep")

    @property
    def lacks_its_curve(self) -> bool:
        """Whether the curve is the visitor's own, and the problem has had no use for it."""
        return self.settings.curve in OWN_CURVES and self.shape is None

    @cached_property
    def lacks_closed_curve(self) -> bool:
        """Whether the controls give no first curve that has an inside."""
        if self.lacks_its_curve:
            return True
        first, *_ = catalog.outlines(outline_of(self.settings, self.shape), self.settings)
        return first.parts[0].has_ends

    @property
    def has_arcs(self) -> bool:
        return self.problem.boundary is not None and self.problem.boundary.has_ends

    @cached_property
    def has_corners(self) -> bool:
        """Or ends, that Anatomy can look into."""
        return corner.has_corners(self.problem)

    @property
    def shows_corner(self) -> bool:
        return self.panes == "anatomy" and self.settings.anatomy_of == "corner" and self.has_corners

    @property
    def case(self) -> Case:
        return self.problem, self.schemes[self.scheme], self.mesh or self.n

    @property
    def words(self) -> Settings:
        """An earlier name for `settings`."""
        return self.settings

    @cached_property
    def relevant(self) -> tuple[str, ...]:
        """The keys of the settings that define the problem."""
        settings = self.settings
        keys = catalog.words_for(settings.problem, outline_of(settings, self.shape), settings)
        if self.shape:
            return (*keys, *OWN_CURVES[settings.curve])
        return keys

    @cached_property
    def options(self) -> list[Option]:
        """The declared parameters among those, the curve's first."""
        settings = self.settings
        options = catalog.problem_options(settings.problem, settings)
        if "curve" in self.relevant:
            return [*catalog.curve_options(outline_of(settings, self.shape)), *options]
        return options

    @cached_property
    def obstacle_count(self) -> int:
        return obstacle_count(self.settings, self.shape) if "obstacles" in self.relevant else 1

    @property
    def selected(self) -> int | None:
        """The number of that obstacle, from 1."""
        number = int(self.settings.selected_obstacle or 0)
        return number if number and self.obstacle_count > 1 else None

    @property
    def panes(self) -> str:
        return self.settings.panes

    @property
    def theme(self) -> str:
        return self.settings.theme

    @property
    def drawn(self) -> bool:
        return "handles" in self.relevant

    @cached_property
    def observables(self) -> Observables:
        return observables_of(self.problem)

    @property
    def wave(self) -> Wave | None:
        """The field, if it is a wave."""
        return self.observables.find(Wave)

    @property
    def flow(self) -> Flow | None:
        """The field, if it is a velocity."""
        return self.observables.find(Flow)

    @property
    def interior_view(self) -> str:
        """What shows of a field that is no wave."""
        chosen = self.settings.interior
        return "solution" if chosen in self.barred["interior"] else chosen

    @property
    def has_total_wave(self) -> bool:
        return self.wave is not None and self.wave.incident

    @property
    def is_interior(self) -> bool:
        """Whether the field is only inside, so that further curves are holes."""
        field = self.observables.find(PlaneField)
        return field is not None and not field.outside

    @property
    def barred(self) -> dict[str, list[str]]:
        """The views that this problem does not have."""
        barred: dict[str, list[str]] = {"pattern": [], "entries": []}
        barred["interior"] = [] if self.flow else ["pressure"]
        far_field = self.observables.far_field
        if far_field is None or not far_field.directions:
            barred["pattern"].append("backscatter")
        if self.problem.operator.traces is None:
            barred["entries"].append("skeleton")
        return barred

    @property
    def pattern(self) -> str:
        if self.settings.pattern in self.barred["pattern"]:
            return "polar"
        return self.settings.pattern

    @property
    def entries(self) -> str:
        if self.settings.entries in self.barred["entries"]:
            return "matrix"
        return self.settings.entries

    @property
    def mode(self) -> int:
        return self.settings.mode if self.problem.operator.batch else 0

    @property
    def target(self) -> int:
        if self.settings.target is not None:
            return self.settings.target
        return self.n // (2 * len(self.problem.operator.corners) or 4)  # well away from any corner

    @property
    def block(self) -> int:
        """Row by row from 1. Müller's lower left one has a logarithm, and a flow's first."""
        unknowns = self.problem.operator.unknowns
        usual = 1 if self.flow else unknowns * (unknowns - 1) + 1
        return min(self.settings.block or usual, unknowns**2)

    @property
    def beside(self) -> str | None:
        name = self.settings.beside
        if name == self.scheme:
            name = next(each for each in (DEFAULTS.beside, DEFAULTS.scheme) if each != name)
        if name == "none" or refusal(self.problem, self.schemes[name], self.max_n):
            return None
        return name

    def case_for(self, name: str) -> Case:
        other = self.problem, self.schemes[name], self.size_for(name)
        return self.case if name == self.scheme else other

    def sizing_for(self, name: str) -> Sizing:
        """How a sweep chooses N for this scheme."""
        if self.settings.sweep_density and self.problem.points_per_wavelength(1):
            return Sizing(points_per_wavelength=self.settings.sweep_density, most=self.max_n)
        if self.mesh and self.schemes[name].adaptive:
            return Sizing(tolerance=self.settings.tolerance, most=self.max_n)
        return Sizing(self.size_for(name))

    def size_for(self, name: str) -> int:
        """The N nearest the current one that another scheme can take."""
        scheme = self.schemes[name]
        return scheme.nearest_n(max(self.n, scheme.min_n_for(self.problem.operator)))
