"""All that a visitor can set: the page's own settings, and the parameters that problems declare.

Each is a control on the page and a word in its address.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from nysapp.curves import CURVES
from nysapp.export.rule_file import MOST_NODES
from nysapp.parameters import Choice, ClassChoice, Number, Parameter, Text
from nysapp.problems import catalog
from nysapp.problems.each_obstacle import SIZES as SIZES_OF_ONE
from nysapp.problems.each_obstacle import TURNS
from nysapp.problems.vocabulary import Option
from nysapp.quadrature import SCHEMES
from nysapp.quadrature.design import FAMILIES
from nysapp.quadrature.panels import TOLERANCES
from nysapp.quadrature.table_rule import OWN, OwnRule
from nysapp.studies.convergence import LADDER
from nysapp.studies.shapes import Points
from nysapp.studies.table_trial import can_stand_trial
from nysapp.studies.typed_integral import EXAMPLE, SIZES

# The visitor's own curves, and the settings that each is made from.
OWN_CURVES = {
    "drawn": ("handles", "corners", "curve_ends"),
    "formula": ("formula",),
    "uploaded": ("points", "source", "smoothing", "corners"),
}
RULE_WORDS = ("order", "width", "rule", "family")  # and those of their own rule

WORDS: list[str] = []  # every setting, in the order of the address
DECLARATIONS: dict[str, Parameter] = {}
OPTIONS: dict[str, Option] = {}  # those that a problem, a material, a PDE or a curve declares
_STARTS: dict[str, Any] = {}


@dataclass(frozen=True, kw_only=True)
class Menu(Parameter):
    """One of some words, or `several`. `entries()` gives each with the text that shows for it."""

    entries: Callable[[], dict[str, str]]
    several: bool = False


class Outlines(Parameter):
    """Points in the plane."""


class Window(Parameter):
    """Left, right, bottom and top."""


def entries_of(declared: Parameter) -> dict[str, str] | None:
    """The words to choose from, with their texts, if it is a choice."""
    if isinstance(declared, Menu):
        return declared.entries()
    if isinstance(declared, Choice | ClassChoice):
        return {word: word[:1].upper() + word[1:].replace("-", " ") for word in declared.choices}
    return None


class _Attribute:
    """A setting as an attribute of `Settings`. Those of a problem are declared by it."""

    def __init__(self, declared: Parameter | None = None) -> None:
        self.declared = declared

    def __set_name__(self, _: type, word: str) -> None:
        self.word = word

    def __get__(self, settings: "Settings", _: type) -> Any:
        return settings[self.word]


def _setting(kind: type[Parameter], label: str, start: Any, help: str, **more: Any) -> Any:
    return _Attribute(kind(label=label, start=start, help=help, **more))


def _choice(label: str, words: str, help: str, **texts: str) -> Any:
    """The first word is the default. Each shows with a capital, unless it is given a text."""
    entries = {word: texts.get(word, word.capitalize()) for word in words.split()}
    return _setting(Menu, label, words.split()[0], help, entries=entries.copy)


def _number(label: str, start: float | None, span: tuple | None, help: str, **more: Any) -> Any:
    more.setdefault("stops", ())
    return _setting(Number, label, start, help, on_page=span, optional=start is None, **more)


def _whole(label: str, start: int | None, span: tuple | None, help: str, **more: Any) -> Any:
    return _number(label, start, span, help, type=int, **more)


def _declared() -> Any:
    return _Attribute()


def _problems() -> dict[str, str]:
    return {name: catalog.title(name) for name in catalog.PROBLEMS}


def _curves() -> dict[str, str]:
    return {name: name.capitalize() for name in (*CURVES, *OWN_CURVES)} | {"naca": "Airfoil"}


def _schemes() -> dict[str, str]:
    return {name: scheme.label for name, scheme in SCHEMES.items()} | {OWN: OwnRule.label}


def _schemes_or_none() -> dict[str, str]:
    return {"none": "None"} | _schemes()


def _tables() -> dict[str, str]:
    return {name: scheme.label for name, scheme in SCHEMES.items() if can_stand_trial(scheme)}


_SIZES = sorted({*LADDER, 50, 70, 100, 130, 200, 270, 380, 540, 760, 1000, 1650, 2000, 3000, 4000})

_PANES = "explore anatomy advice sweep workshop"
DRUM_MODES = 12


class Settings(Mapping[str, Any]):
    """A value for every setting; those that are not given are at their defaults. It never changes.

    The page's own are attributes. As a mapping it also has the declared parameters, by their keys.
    """

    # Where the visitor is
    tab: str = _choice("Tab", f"{_PANES} lessons", "About says what each tab is for.")
    panes: str = _choice("Panes", _PANES, "The panes beside a lesson.")

    # The problem and its curve
    problem: str = _setting(
        Menu,
        "Problem",
        "scattering",
        "The equation to solve, and its data. Some are not offered beside an open arc.",
        entries=_problems,
    )
    curve: str = _setting(Menu, "Curve", "starfish", "The obstacle's boundary.", entries=_curves)
    formula: str = _setting(
        Text, "Formula", "0.5 + 0.15cos(3t)", "r(t), or x(t); y(t), for t from 0 to 2π."
    )
    handles: Points | None = _setting(Outlines, "Control points", None, "x, y, x, y, …")
    points: Points | None = _setting(Outlines, "Points", None, "x, y, x, y, …")
    source: str = _setting(Text, "File name", "", "Where the uploaded points came from.")
    smoothing: float = _number(
        "Smoothing", 0.0, (0, 1), "0 follows the points closely; 1 leaves an oval.", stops=None
    )
    corners: str = _choice(
        "Corners",
        "round sharp kept",
        "One smooth curve; straight sides; or smooth sides between the file's own corners.",
        kept="Keep",
    )
    curve_ends: str = _choice(
        "Ends",
        "closed open",
        "Whether a drawing's last point joins its first, or it is an open arc.",
    )
    grading: int = _whole(
        "Grading", 0, (0, 12), "The order of Kress's crowding into corners, or 0."
    )
    obstacles: str = _setting(
        Text,
        "Others",
        "",
        "x,y for a copy of the curve, x,y,r for a disc, x,y,a,b for an ellipse, x,y to x,y for a "
        "screen; then the next.",
    )
    each_obstacle: str = _setting(
        Text, "Each obstacle", "", "What single ones have of their own, as in 2:hard,size=0.5."
    )
    selected_obstacle: str = _setting(
        Text, "Obstacle", "", "The one whose material, size and turn to set. Or click it."
    )
    obstacle_size: float = _number("Size", 1.0, SIZES_OF_ONE, "A factor on the selected obstacle.")
    obstacle_turn: float = _number("Turn (°)", 0.0, TURNS, "Of the selected one, anticlockwise.")
    wavenumber: complex = _declared()  # which the page suits to the size of the curve

    # The visitor's own rule
    order: int = _whole(
        "Order",
        6,
        (2, 16),
        "Of the rule to design: an even number.",
        stops=tuple(range(2, 17, 2)),
    )
    width: int | None = _whole(
        "Width",
        None,
        (2, MOST_NODES),
        "The nodes to reweight on each side.",
        stops=(*range(2, 20), *range(20, 40, 2), *range(40, 61, 5)),
    )
    rule: str = _setting(
        Text, "Nodes and weights", "", "Edit it, or paste a table from a spreadsheet or a paper."
    )
    published: str = _setting(
        Menu, "Published rule", "kapur-rokhlin-6", "A rule to set beside yours.", entries=_tables
    )
    family: str = _setting(
        Menu, "Family", "kapur-rokhlin", "The kind of rule to design.", entries=FAMILIES.copy
    )
    bench: str = _choice(
        "Bench",
        "trial nodes integral near",
        "Your rule on trial; its family at every order; one integral; or the field near a curve.",
        near="Near a curve",
    )
    integrand: str = _setting(
        Text,
        "Integrand",
        EXAMPLE,
        "f(s), with the period 2π and singular at 0. K stands for the singularity's own function.",
        examples={
            "Smooth factor": EXAMPLE,
            "A wave": "(cos(12s) + sin(12s)) K",
            "A narrow peak": "K/(1.05 - cos(s - 1))",
            "A kink": "abs(sin(s - 1)) K",
        },
    )
    integral_rule: str = _setting(
        Menu, "Rule to draw", "alpert-6", "Whose nodes and weights are drawn.", entries=_schemes
    )
    integral_n: int = _whole("Nodes", 32, (4, SIZES[-1]), "N, for the rule drawn.", stops=SIZES)

    # The method
    scheme: str = _setting(
        Menu,
        "Scheme",
        "alpert-10",
        "The rule that handles the kernel's singularity.",
        entries=_schemes,
    )
    n: int = _whole("N", 320, None, "The number of nodes, or unknowns.", stops=tuple(_SIZES))
    tolerance: float | None = _number(
        "Adapt to", None, TOLERANCES, "An error such as 1e-10, in place of N.", empty="off"
    )
    compare: list[str] = _setting(
        Menu,
        "Compare with",
        ["kapur-rokhlin-6", "alpert-6", "alpert-10", "modified-gauss", "kress"],
        "Further schemes for the error plot and the GMRES view.",
        entries=_schemes,
        several=True,
    )

    # What the panes show
    wave: str = _choice(
        "Wave", "total scattered error", "The whole wave, a part of it, or its error."
    )
    part: str = _choice(
        "Part", "real magnitude animate", "A snapshot, the amplitude, or the motion."
    )
    interior: str = _choice(
        "Interior", "solution pressure error", "The field, a flow's pressure, or the field's error."
    )
    evaluation: str = _choice(
        "Evaluation", "corrected plain", "The plain rule fails beside the curve."
    )
    spectrum: str = _choice(
        "Spectrum", "plane magnitude gmres", "Eigenvalues or steps.", gmres="GMRES"
    )
    mode: int = _whole("Mode", 0, (0, 50), "The azimuthal Fourier mode whose matrix is studied.")
    pattern: str = _choice(
        "Pattern",
        "polar db backscatter",
        "A polar plot; decibels; or what goes back to the source, from every direction.",
        db="dB",
    )
    turn: float = _number(
        "Turn (°)",
        20.0,
        (-360, 360),
        "The azimuth to look from, in degrees.",
        stops=tuple(range(0, 360, 10)),
    )
    anatomy_of: str = _choice(
        "Anatomy of", "row corner", "The target's row of the matrix, or the corner nearest to it."
    )
    target: int | None = _whole(
        "Node", None, (0, 10**6), "The node whose row is shown, counted from 0."
    )
    block: int | None = _whole(
        "Block", None, (1, 100), "Of a system's matrix, counted row by row from 1."
    )
    component: str = _choice("Component", "imaginary real", "The spike is in the imaginary part.")
    beside: str = _setting(
        Menu,
        "Beside",
        "kapur-rokhlin-10",
        "A second scheme, to set beside this one.",
        entries=_schemes_or_none,
    )
    entries: str = _choice(
        "Entries",
        "matrix correction skeleton time",
        "Of A, or of c alone; the nodes that the fast direct solver keeps; each solver's time.",
        matrix="Whole",
    )
    eigenvalue: int = _whole("Number", 1, (1, 10**6), "The chosen eigenvalue; the largest is 1.")
    unknown: str = _choice(
        "Vector", "density decay eigenvector", "Decay shows the density's series."
    )
    digits: int = _whole("Digits needed", 10, (1, 15), "The accuracy to reach.")
    wavelengths: float | None = _number(
        "Wavelengths across", None, (1e-4, 1e4), "This sets the wavenumber."
    )

    # The sweep, and the drum
    sweep_of: str = _choice(
        "Sweep of",
        "parameter drum",
        "Solve for a range of one parameter, or find the wavenumbers at which the inside rings.",
        parameter="A parameter",
        drum="A drum's modes",
    )
    sweep_quantity: str = _setting(Text, "Draw", "", "The quantity to draw.")
    sweep_over: str = _setting(Text, "against", "", "The parameter to vary.")
    sweep_from: float | None = _number("from", None, None, "The parameter's first value.")
    sweep_to: float | None = _number("to", None, None, "The parameter's last value.")
    sweep_density: float | None = _number(
        "Points per λ", None, (2, 200), "N then follows the wavelength, λ.", empty="off"
    )
    sweep_depth: float | None = _number(
        "Depth", None, (1e-12, 1e12), "How far below the real axis to look for resonances."
    )
    drum_rim: str = _choice("Rim", "soft hard", "Soft: u = 0, as on a drum. Hard: ∂ₙu = 0.")
    drum_mode: int = _whole("Mode", 1, (1, DRUM_MODES), "The one to race for, from the lowest.")

    # The lesson
    lesson: str = _setting(Text, "Lesson", "", "The lesson's name, or none for the contents.")
    step: int = _whole("Step", 1, (1, 1000), "The lesson's step.")
    answer: str = _choice("Answer", "hidden shown", "Whether the step's answer shows.")
    look: str = _setting(Text, "Look at", "", "The pane that a lesson's answer points to.")

    # How it is framed
    theme: str = _choice("Theme", "light dark", "Light for a projector, or dark.")
    window: tuple[float, float, float, float] | None = _setting(
        Window, "Zoom window", None, "Of the wave: left, right, bottom, top."
    )
    zoom: str = _setting(
        Text, "Zoom", "", "Other plots' windows, as in plane:0,1,-1,0;rule:-5,5,0,2."
    )
    enlarged: str = _setting(Text, "Enlarged", "", "The pane that fills the page, if any.")

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        self._values: dict[str, Any] = dict(
            values._values if isinstance(values, Settings) else values or {}
        )

    def __getitem__(self, word: str) -> Any:
        return self._values[word] if word in self._values else _STARTS[word]

    def __iter__(self) -> Iterator[str]:
        return iter(WORDS)

    def __len__(self) -> int:
        return len(WORDS)

    def __repr__(self) -> str:
        return f"Settings({self._values})"

    def but(self, /, **values: Any) -> Self:
        """The same, with these values changed."""
        return type(self)(self._values | values)

    def differences(self, other: "Settings") -> set[str]:
        return {word for word in WORDS if self[word] != other[word]}


PAGE_SETTINGS = {
    word: replace(each.declared, word=word)
    for word, each in vars(Settings).items()
    if isinstance(each, _Attribute) and each.declared
}
DEFAULTS = Settings()


def follow_registry() -> None:
    """Bring the tables above up to date with what is registered."""
    options = catalog.vocabulary().options
    if options == OPTIONS:
        return
    declarations: dict[str, Parameter] = {}
    for word, declared in PAGE_SETTINGS.items():
        if word == "obstacles":  # whether they fit may depend on any choice
            declarations |= {key: each.parameter for key, each in options.items() if _early(each)}
        if word == "order":
            declarations |= {key: each.parameter for key, each in options.items()}
        declarations[word] = declared
    OPTIONS.clear()
    OPTIONS.update(options)
    DECLARATIONS.update(declarations)
    _STARTS.update({word: each.first_setting for word, each in declarations.items()})
    WORDS[:] = declarations


def _early(option: Option) -> bool:
    return option.of_curve or isinstance(option.parameter, Choice | ClassChoice)


def word_of(key: str) -> str:
    """How a setting is spelt in the address while it applies."""
    return OPTIONS[key].word if key in OPTIONS else key


follow_registry()
