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
from nysapp.problems import catalog
from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES
from nysapp.text import format_number, parse_number

_LONGEST_TEXT = 400


def _choice(label: str, doc: str, options: Mapping[str, str], default: str | None = None) -> Any:
    objects = {text: word for word, text in options.items()}
    return param.Selector(
        objects=objects, default=default or next(iter(options)), label=label, doc=doc
    )


class State(param.Parameterized):
    """The declarations drive the controls: their labels, tooltips, options and bounds."""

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
        "A snapshot of the wave, or its amplitude.",
        {"real": "Real part", "magnitude": "Magnitude"},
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
        20.0, bounds=(-360, 360), label="Turn", doc="The azimuth to look from, in degrees."
    )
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

    current = DEFAULTS if reset else {word: getattr(state, word) for word in WORDS}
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


def _settle(
    current: Mapping[str, Any], asked: Mapping[str, Any], limits: Limits
) -> tuple[Scene, tuple[str, ...]]:
    """What was asked for is honoured or refused; what was not may give way, with a notice."""
    words, notices = {**current, **asked}, []
    relevant = catalog.words_for(words["problem"], words["curve"])
    problem = catalog.build(words["problem"], **{word: words[word] for word in relevant})
    if "window" not in asked and any(words[w] != current[w] for w in ("problem", "curve")):
        words["window"] = None

    scheme = SCHEMES[words["scheme"]]
    usable = [name for name, each in SCHEMES.items() if not each.refusal(problem.operator)]
    if scheme.name not in usable and "scheme" not in asked:
        reason, scheme = scheme.refusal(problem.operator), SCHEMES[DEFAULTS["scheme"]]
        notices.append(f"{reason}, so the scheme is now {scheme.label}.")

    max_n, n = limits.largest_n(problem), words["n"]
    if "n" in asked:
        check_integer("N", n, 1, max_n)
    elif not scheme.min_n <= n <= max_n:
        n = min(max(n, scheme.min_n), max_n)
        notices.append(f"{scheme.label} takes N from {scheme.min_n} to {max_n} here: N is now {n}.")
    if n >= scheme.min_n and n % scheme.multiple:
        snapped = scheme.nearest_n(n)
        notices.append(
            f"{scheme.label} needs a multiple of {scheme.multiple}: N = {n} became {snapped}."
        )
        n = snapped
    scheme.check(problem.operator, n)

    words |= {"scheme": scheme.name, "n": n}
    compared = tuple(name for name in usable if name == scheme.name or name in words["compare"])
    return Scene(problem, scheme.name, n, compared, max_n, words), tuple(notices)


def _parse(word: str, text: str) -> Any:
    declared = State.param[word]
    name = declared.label
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"{name} is over {_LONGEST_TEXT} characters long: shorten it.")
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
    kept = (
        word for word in WORDS if word in changed or (word in always and words[word] is not None)
    )
    return urlencode({word: as_text(words[word]) for word in kept}, safe=",/")
