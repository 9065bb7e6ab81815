"""All that a visitor can set. Each parameter is a control on the page and a word in its address."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

import param

from nysapp.compute.limits import WAVENUMBERS, Limits
from nysapp.errors import InputError, check_integer, check_name, check_number, quoted
from nysapp.geometry.curves import CURVES
from nysapp.geometry.mesh import Mesh
from nysapp.problems import catalog
from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES
from nysapp.text import format_number, parse_number

_LONGEST_TEXT = 400
Case = tuple[Problem, str, int | Mesh]


def _choice(label: str, doc: str, options: Mapping[str, str], default: str | None = None) -> Any:
    objects = {text: word for word, text in options.items()}
    return param.Selector(
        objects=objects, default=default or next(iter(options)), label=label, doc=doc
    )


class State(param.Parameterized):
    """The declarations drive the controls: their labels, tooltips, options and bounds."""

    tab = _choice(
        "Tab",
        "Compare the schemes, look inside one, ask which is cheapest, or follow a lesson.",
        {"explore": "Explore", "anatomy": "Anatomy", "advice": "Advice", "lessons": "Lessons"},
    )
    panes = _choice(
        "Panes",
        "Which tab's panes show beside a lesson.",
        {"explore": "Explore", "anatomy": "Anatomy", "advice": "Advice"},
    )
    problem = _choice("Problem", "The equation to solve, and its data.", catalog.PROBLEMS)
    curve = _choice("Curve", "The obstacle's boundary.", {name: name.title() for name in CURVES})
    arms = param.Integer(5, bounds=(2, 12), label="Arms", doc="How many arms the starfish has.")
    amplitude = param.Number(
        1 / 9, bounds=(0, 0.35), label="Amplitude", doc="r = 0.45 − amplitude × cos(arms × t)."
    )
    radius = param.Number(1.0, bounds=(0.1, 3), label="Radius", doc="The circle's radius.")
    a = param.Number(1.0, bounds=(0.05, 3), label="Semi-axis a", doc="Half the ellipse's width.")
    b = param.Number(0.5, bounds=(0.05, 3), label="Semi-axis b", doc="Half the ellipse's height.")
    wavenumber = param.Number(
        28.0, bounds=WAVENUMBERS, label="Wavenumber", doc="ω, which is 2π over the wavelength."
    )
    angle = param.Number(
        0.0,
        bounds=(-360, 360),
        label="Wave direction",
        doc="Where the plane wave travels, in degrees counter-clockwise from the x axis.",
    )
    coupling = param.Number(
        None,
        bounds=(0, 10_000),
        label="Coupling",
        doc="η in D − iηS. Left empty it is the wavenumber; zero exposes interior resonances.",
    )
    scheme = _choice(
        "Scheme",
        "The quadrature rule that handles the kernel's logarithmic singularity.",
        {name: scheme.label for name, scheme in SCHEMES.items()},
        default="alpert-10",
    )
    n = param.Integer(320, bounds=(1, None), label="N", doc="The number of nodes, or unknowns.")
    compare = param.ListSelector(
        ["kapur-rokhlin-6", "alpert-6", "alpert-10", "modified-gauss", "kress"],
        objects=list(SCHEMES),
        label="Compare with",
        doc="Further schemes for the error plot and the GMRES view.",
    )
    wave = _choice(
        "Wave",
        "The total wave, the scattered part alone, or a map of its error.",
        {"total": "Total", "scattered": "Scattered", "error": "Error"},
    )
    part = _choice(
        "Part",
        "The real part of the wave, its amplitude, or the wave moving in time.",
        {"real": "Real", "magnitude": "Magnitude", "animate": "Animate"},
    )
    interior = _choice(
        "Interior",
        "The potential inside the body, or a map of its error.",
        {"solution": "Solution", "error": "Error"},
    )
    evaluation = _choice(
        "Evaluation",
        "The plain rule fails within a few node spacings of the curve; the corrected one does not.",
        {"corrected": "Corrected", "plain": "Plain"},
    )
    spectrum = _choice(
        "Spectrum",
        "Eigenvalues in the complex plane or sorted by size, or GMRES's residual at each step.",
        {"plane": "Plane", "magnitude": "Magnitude", "gmres": "GMRES"},
    )
    mode = param.Integer(
        0, bounds=(0, 50), label="Mode", doc="The azimuthal Fourier mode whose matrix is studied."
    )
    pattern = _choice(
        "Pattern", "The far field as a polar plot, or in decibels.", {"polar": "Polar", "db": "dB"}
    )
    turn = param.Number(
        20.0, bounds=(-360, 360), label="Turn (°)", doc="The azimuth to look from, in degrees."
    )
    target = param.Integer(
        None, bounds=(0, 10**6), label="Node", doc="The node whose row is shown, counted from 0."
    )
    component = _choice(
        "Component",
        "The part of the complex kernel to draw. Its spike is in the imaginary part.",
        {"imaginary": "Imaginary", "real": "Real"},
    )
    beside = _choice(
        "Beside",
        "A second scheme, to set its rule beside this one's.",
        {"none": "None"} | {name: scheme.label for name, scheme in SCHEMES.items()},
        default="kapur-rokhlin-10",
    )
    entries = _choice(
        "Entries",
        "The whole matrix, or only what the scheme adds to the smooth rule.",
        {"matrix": "Whole", "correction": "Correction"},
    )
    eigenvalue = param.Integer(
        1, bounds=(1, 10**6), label="Rank", doc="The chosen eigenvalue; the largest is 1."
    )
    unknown = _choice(
        "Vector",
        "The density, the decay of its series, or the chosen eigenvalue's eigenvector.",
        {"density": "Density", "decay": "Decay", "eigenvector": "Eigenvector"},
    )
    digits = param.Integer(10, bounds=(1, 15), label="Digits needed", doc="The accuracy to reach.")
    lesson = param.String("", label="Lesson", doc="The lesson's name, or none for the contents.")
    step = param.Integer(1, bounds=(1, 1000), label="Step", doc="The lesson's step.")
    answer = _choice(
        "Answer", "Whether the step's answer shows.", {"hidden": "Hidden", "shown": "Shown"}
    )
    theme = _choice("Theme", "Light for a projector, or dark.", {"light": "Light", "dark": "Dark"})
    window = param.NumericTuple(
        None, length=4, allow_None=True, label="Zoom window", doc="Left, right, bottom, top."
    )


WORDS = tuple(name for name in State.param if name != "name")
DEFAULTS: Mapping[str, Any] = {word: State.param[word].default for word in WORDS}


@dataclass(frozen=True)
class Scene:
    """A state that has passed every check, in the form that views need."""

    problem: Problem
    scheme: str
    n: int
    compared: tuple[str, ...]  # those that apply, with the current scheme, in the registry's order
    max_n: int
    words: Mapping[str, Any]

    @property
    def case(self) -> Case:
        return self.problem, self.scheme, self.n

    @property
    def panes(self) -> str:
        return str(self.words["panes"])

    @property
    def mode(self) -> int:
        return int(self.words["mode"]) if self.problem.operator.batch else 0

    @property
    def target(self) -> int:
        return self.n // 4 if self.words["target"] is None else int(self.words["target"])

    @property
    def beside(self) -> str | None:
        name = self.words["beside"]
        unfit = name in ("none", self.scheme) or SCHEMES[name].refusal(self.problem.operator)
        return None if unfit else str(name)

    def size_for(self, name: str) -> int:
        """The N nearest the current one that another scheme can take."""
        return SCHEMES[name].nearest_n(max(self.n, SCHEMES[name].least_n(self.problem.operator)))


@dataclass(frozen=True)
class Reply:
    """What came of a request: the scene to show, and what the visitor must be told."""

    scene: Scene
    errors: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()


def change(state: State, texts: Mapping[str, str], limits: Limits, reset: bool = False) -> Reply:
    """Apply what is good among the texts, and report what is not. With `reset`, start from the
    defaults, as an address does."""
    errors, asked = [], {}
    for word, text in list(texts.items())[: 2 * len(WORDS)]:
        try:
            if word in WORDS:
                asked[word] = _parse(word, text)
            elif difflib.get_close_matches(word[:40].lower(), WORDS, cutoff=0.75):
                check_name("setting", word, WORDS)  # a slip; other words are for other software
        except InputError as error:
            errors.append(str(error))

    current = {word: getattr(state, word) for word in WORDS}
    if reset:
        current = {**DEFAULTS, "theme": state.theme}
    accepted: dict[str, Any] = {}
    scene, notices = _settle(current, accepted, limits)
    for word in sorted(asked, key=WORDS.index):
        try:
            scene, notices = _settle(current, accepted | {word: asked[word]}, limits)
            accepted[word] = asked[word]
        except InputError as error:
            errors.append(str(error))
    state.param.update(**scene.words)
    return Reply(scene, tuple(errors), notices)


def scene_for(texts: Mapping[str, str], limits: Limits, alone: bool = False) -> Scene:
    """The scene at an address, or its first fault. With `alone`, each word is checked by itself."""
    for word, text in texts.items():
        _parse(check_name("setting", word, WORDS), text)
    reply = change(State(), {} if alone else texts, limits)
    if reply.errors:
        raise InputError(reply.errors[0])
    return reply.scene


def _settle(
    current: Mapping[str, Any], asked: Mapping[str, Any], limits: Limits
) -> tuple[Scene, tuple[str, ...]]:
    """What was asked for is honoured or refused; what was not may give way, with a notice."""
    words, notices = {**current, **asked}, []
    relevant = catalog.words_for(words["problem"], words["curve"])
    problem = catalog.build(words["problem"], **{word: words[word] for word in relevant})
    if "window" not in asked and any(words[w] != current[w] for w in ("problem", "curve")):
        words["window"] = None

    if words["tab"] != "lessons":  # there the panes are the tab; a lesson chooses its own
        words["tab"] = words["panes"] = asked.get("tab", words["panes"])

    scheme = SCHEMES[words["scheme"]]
    usable = [name for name, each in SCHEMES.items() if not each.refusal(problem.operator)]
    if scheme.name not in usable and "scheme" not in asked:
        reason, scheme = scheme.refusal(problem.operator), SCHEMES[DEFAULTS["scheme"]]
        notices.append(f"{reason}, so the scheme is now {scheme.label}.")

    max_n, n = limits.largest_n(problem), words["n"]
    least, most = scheme.least_n(problem.operator), max_n - max_n % scheme.multiple
    if "n" in asked:
        check_integer("N", n, 1, max_n)
    elif not least <= n <= max_n:
        n = min(max(n, least), most)
        notices.append(f"{scheme.label} takes N from {least} to {max_n} here: N is now {n}.")
    if n >= least and n % scheme.multiple:
        snapped = min(scheme.nearest_n(n), most)
        notices.append(
            f"{scheme.label} needs a multiple of {scheme.multiple}: N = {n} became {snapped}."
        )
        n = snapped
    scheme.check(problem.operator, n)

    if words["target"] is not None and "target" in asked:
        check_integer("The node", words["target"], 0, n - 1)
    elif words["target"] is not None:  # it keeps its place on the curve
        words["target"] = min(n - 1, round(words["target"] * n / current["n"]))
    words |= {"scheme": scheme.name, "n": n}
    compared = tuple(name for name in usable if name == scheme.name or name in words["compare"])
    return Scene(problem, scheme.name, n, compared, max_n, words), tuple(notices)


def _parse(word: str, text: str) -> Any:
    declared = State.param[word]
    name = declared.label
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"{name} is over {_LONGEST_TEXT} characters long: shorten it.")
    if isinstance(declared, param.String):
        return text.strip()
    if isinstance(declared, param.ListSelector):
        chosen = {check_name("scheme", each, SCHEMES) for each in text.replace(",", " ").split()}
        return [each for each in declared.objects if each in chosen]
    if isinstance(declared, param.Selector):
        return check_name(word, text.strip().lower(), list(declared.objects))
    if isinstance(declared, param.NumericTuple):
        return _parse_window(text)
    if declared.allow_None and not text.strip():
        return None
    number = parse_number(name, text)
    if word == "n":
        return number  # its limit depends on the problem
    check = check_integer if isinstance(declared, param.Integer) else check_number
    return check(name, number, *declared.bounds)


def _parse_window(text: str) -> tuple[float, ...] | None:
    if not text:
        return None
    try:
        left, right, bottom, top = (float(each) for each in text.split(","))
    except ValueError:
        left = right = bottom = top = 0.0
    width, height = right - left, top - bottom
    near = max(map(abs, (left, right, bottom, top))) <= 1e3
    if not (near and height >= 1e-11 and 0.1 <= width / height <= 10):
        raise InputError(
            f"The zoom window cannot be {quoted(text)}: give left,right,bottom,top within 1000 of "
            "the origin, at least 1e-11 high, and with sides within a factor of 10."
        )
    return left, right, bottom, top


def as_text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ",".join(each if isinstance(each, str) else repr(each) for each in value)
    return "" if value is None else value if isinstance(value, str) else format_number(value)


def address(scene: Scene) -> str:
    """The query string. What defines the computation is always spelt out, so that a link outlives
    any change of the defaults."""
    words = scene.words
    always = (
        "problem",
        *catalog.words_for(words["problem"], words["curve"]),
        "scheme",
        "n",
        "compare",
    )
    changed = [word for word in WORDS if words[word] != DEFAULTS[word]]
    if words["tab"] != "lessons":
        changed = [word for word in changed if word != "panes"]
    kept = (
        word for word in WORDS if word in changed or (word in always and words[word] is not None)
    )
    return urlencode({word: as_text(words[word]) for word in kept}, safe=",/")
