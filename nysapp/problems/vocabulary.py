"""The words by which the page's address and the command line know the declared parameters.

A parameter's word is its own where possible. It is qualified by its owner's name, as in
`screened_order`, if the page has that word itself, or if one problem could need it twice.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, product
from typing import Any

from nysapp.parameters import REQUIRED, ClassChoice, Parameter, declared_by, implied_by
from nysapp.problems.scattering import Scattering

Maker = Callable[..., Any]  # a class or a function, whose arguments are the parameters
Named = tuple[tuple[str, Maker], ...]

CURVE_ARGUMENTS = ("curve", "curves")
# The page's own settings, the other words of its requests, and the commands' own options.
RESERVED = frozenset(
    """
    tab panes problem curve formula handles points source smoothing corners grading obstacles order
    width rule published scheme n tolerance compare wave part interior evaluation spectrum mode
    pattern turn target block component beside entries eigenvalue unknown digits wavelengths lesson
    step answer look theme window zoom enlarged
    upload chosen added name param controls sights own outlines files copy self height
    curve_file curve_formula outline schemes solver scheduler json max_n plugin help quick out
    family bench integrand integral_rule integral_n curve_ends open_strokes anatomy_of
    sweep_of sweep_quantity sweep_over sweep_from sweep_to sweep_density sweep_depth
    drum_rim drum_mode each_obstacle selected_obstacle obstacle_size obstacle_turn
    """.split()  # noqa: SIM905
)
# A plug-in may have taken any other word before we did, so only these are ours against it.
_RELEASED = {
    *("wavenumber", "angle", "coupling", "material", "impedance", "index", "ratio"),
    *("arms", "amplitude", "radius", "a", "b", "code"),
}


@dataclass(frozen=True)
class Option:
    """A parameter as it is offered.

    Owners that never meet may have the same `word` for different things, as Dirichlet and Neumann
    have `data`. The page keeps a value for each of them, under its `key`.
    """

    parameter: Parameter
    word: str
    key: str
    of_curve: bool
    built_in: bool

    def is_understood(self, setting: Any) -> bool:
        """Whether a link may leave this setting out. Our defaults in Python never change."""
        parameter = self.parameter
        if not self.built_in or parameter.default is REQUIRED:
            return False
        if self.word in _RELEASED and not isinstance(parameter, ClassChoice):
            return False  # links have always spelt these out
        return bool(setting == parameter.first_setting == parameter.setting(parameter.default))


class Vocabulary:
    """The options of some problems, of the classes that those choose among, and of some curves."""

    def __init__(self, problems: Named, curves: Named, chosen: Named) -> None:
        self._curves = [maker for _, maker in curves]
        qualified = self._losers([maker for _, maker in problems])
        self.options: dict[str, Option] = {}  # by key
        self.owners: dict[str, list[str]] = {}  # their names, by key
        self._of: dict[Maker, tuple[Option, ...]] = {}
        # Ours come first, so that loading a plug-in changes none of their keys.
        makers = sorted((*curves, *chosen, *problems), key=lambda pair: not is_built_in(pair[1]))
        for name, maker in makers:
            self._of[maker] = tuple(
                self._add(name, maker, each, (maker, each.word) in qualified)
                for each in self._parameters(maker)
            )
            for option in self._of[maker]:
                self.owners.setdefault(option.key, []).append(name)

    def of(self, maker: Maker) -> tuple[Option, ...]:
        return self._of[maker]

    def _parameters(self, maker: Maker) -> tuple[Parameter, ...]:
        return parameters_of(maker, is_curve=maker in self._curves)

    def _add(self, owner: str, maker: Maker, parameter: Parameter, clashes: bool) -> Option:
        qualified = f"{owner}_{parameter.word}".replace("-", "_").replace(".", "_")
        word = parameter.word
        if clashes or word in RESERVED:
            word = qualified
        option = Option(parameter, word, word, maker in self._curves, is_built_in(maker))
        for other in self.options.values():
            if (other.word, other.parameter, other.of_curve) == (word, parameter, option.of_curve):
                return replace(option, key=other.key)
        key = qualified if word in self.options else word
        while key in self.options or key in RESERVED:
            key += "_"
        self.options[key] = replace(option, key=key)
        return self.options[key]

    def _losers(self, problems: list[Maker]) -> set[tuple[Maker, str]]:
        """The owners and words that must yield to another owner in the same problem."""
        losers = set()
        for problem in problems:
            roles: list[list[Maker]] = [[problem]]
            roles += [list(each.choices.values()) for each in choices_below(problem)]
            if curve_argument(problem):
                roles.append(self._curves)
            for one_role, other_role in combinations(roles, 2):
                for one, other in product(one_role, other_role):
                    for word in self._words(one) & self._words(other):
                        yields = one if _claim(one, word) < _claim(other, word) else other
                        losers.add((yields, word))
        return losers

    def _words(self, maker: Maker) -> set[str]:
        return {each.word for each in self._parameters(maker)}


def _claim(maker: Maker, word: str) -> int:
    if not is_built_in(maker):
        # A released plug-in's `wavenumber`, say, is ours by another route.
        shared = _conventional().get(word)
        return 2 if shared in parameters_of(maker) else 1
    return 2 if word in _RELEASED else 0


def is_built_in(maker: Maker) -> bool:
    return maker.__module__.startswith("nysapp.")


@lru_cache(maxsize=256)
def curve_argument(maker: Maker) -> str | None:
    """The name under which a problem takes its curves, if it does."""
    taken = inspect.signature(maker).parameters
    if "curve" in taken:
        return "curve"
    if "curves" in taken and taken["curves"].default is REQUIRED:
        return "curves"
    return None


@lru_cache(maxsize=256)
def parameters_of(maker: Maker, is_curve: bool = False) -> tuple[Parameter, ...]:
    """Those that are offered: declared, conventional, or implied by a plain default."""
    declared = declared_by(maker)
    if not isinstance(maker, type):
        return tuple(each for each in declared.values() if each.offered)
    conventional = {} if is_curve else _conventional()
    found = []
    for name, argument in inspect.signature(maker).parameters.items():
        if name in declared:
            found.append(declared[name])
        elif name in conventional:
            found.append(replace(conventional[name], default=argument.default))
        elif implied := implied_by(argument):
            found.append(implied)
    return tuple(each for each in found if each.offered)


def _conventional() -> Mapping[str, Parameter]:
    """Undeclared arguments with these names mean what they do in Scattering."""
    return {name: each for name, each in declared_by(Scattering).items() if name in _RELEASED}


def choices_below(maker: Maker, above: tuple[Maker, ...] = ()) -> Iterator[ClassChoice]:
    """Its choices among classes, and those classes' own."""
    if maker in above:
        return
    for each in parameters_of(maker):
        if isinstance(each, ClassChoice):
            yield each
            for kind in each.choices.values():
                yield from choices_below(kind, (*above, maker))
