"""A state that has passed every check, in the form that views need."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from nysapp.errors import CrossingError
from nysapp.geometry.mesh import Mesh
from nysapp.problems import catalog
from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES, Scheme
from nysapp.quadrature.table_rule import TableRule
from nysapp.studies.shapes import Shape
from nysapp.studies.starting import refusal
from nysapp.ui.state import DEFAULTS, OWN_CURVES

Case = tuple[Problem, Scheme, int | Mesh]


def with_own(rule: TableRule | None) -> Mapping[str, Scheme]:
    return {**SCHEMES, rule.name: rule} if rule else SCHEMES


@dataclass(frozen=True)
class Displaced:
    """The visitor's own values of the words that have given way."""

    by_shape: Mapping[str, Any] = field(default_factory=dict)
    by_limits: Mapping[str, Any] = field(default_factory=dict)  # of the scheme or the problem
    curves: int = 1  # how many their own N was for


@dataclass(frozen=True)
class Scene:
    problem: Problem
    scheme: str
    n: int
    compared: tuple[str, ...]  # those that apply, with the current scheme, in the registry's order
    max_n: int
    words: Mapping[str, Any]
    mesh: Mesh | None = None  # adapted to a tolerance, in place of N equal steps
    shape: Shape | None = field(default=None, compare=False)  # of a visitor's own curve
    crossing: CrossingError | None = field(default=None, compare=False)  # of one just refused
    rule: TableRule | None = None  # the visitor's own
    displaced: Displaced = field(default_factory=Displaced, compare=False)

    @property
    def schemes(self) -> Mapping[str, Scheme]:
        return with_own(self.rule)

    @property
    def case(self) -> Case:
        return self.problem, self.schemes[self.scheme], self.mesh or self.n

    @property
    def relevant(self) -> tuple[str, ...]:
        """The words that define the problem."""
        name = self.words["curve"]
        curve = self.shape.curve if self.shape else name
        words = catalog.words_for(self.words["problem"], curve, self.words["material"])
        return (*words, *OWN_CURVES[name]) if self.shape else words

    @property
    def panes(self) -> str:
        return str(self.words["panes"])

    @property
    def theme(self) -> str:
        return str(self.words["theme"])

    @property
    def drawn(self) -> bool:
        return "handles" in self.relevant

    @property
    def barred(self) -> dict[str, list[str]]:
        """The views that this problem does not have."""
        return {
            "pattern": ["backscatter"] * (not self.problem.has_directions),
            "entries": ["skeleton"] * (self.problem.operator.traces is None),
        }

    @property
    def pattern(self) -> str:
        return "polar" if (word := self.words["pattern"]) in self.barred["pattern"] else str(word)

    @property
    def entries(self) -> str:
        return "matrix" if (word := self.words["entries"]) in self.barred["entries"] else str(word)

    @property
    def mode(self) -> int:
        return int(self.words["mode"]) if self.problem.operator.batch else 0

    @property
    def target(self) -> int:
        if self.words["target"] is not None:
            return int(self.words["target"])
        return self.n // (2 * len(self.problem.operator.corners) or 4)  # well away from any corner

    @property
    def block(self) -> int:
        """Counted row by row from 1. Müller's lower left one always has a logarithm."""
        unknowns = self.problem.operator.unknowns
        return min(self.words["block"] or unknowns * (unknowns - 1) + 1, unknowns**2)

    @property
    def beside(self) -> str | None:
        name = self.words["beside"]
        if name == self.scheme:
            name = next(each for each in (DEFAULTS["beside"], DEFAULTS["scheme"]) if each != name)
        unfit = name == "none" or refusal(self.problem, self.schemes[name], self.max_n)
        return None if unfit else str(name)

    def case_for(self, name: str) -> Case:
        other = self.problem, self.schemes[name], self.size_for(name)
        return self.case if name == self.scheme else other

    def size_for(self, name: str) -> int:
        """The N nearest the current one that another scheme can take."""
        scheme = self.schemes[name]
        return scheme.nearest_n(max(self.n, scheme.min_n_for(self.problem.operator)))
