"""All that a visitor can set. Each parameter is a control on the page and a word in its address."""

from collections.abc import Mapping
from typing import Any

import param

from nysapp.curves import CURVES
from nysapp.problems import catalog
from nysapp.quadrature import SCHEMES
from nysapp.quadrature.panels import TOLERANCES
from nysapp.studies.shapes import Points

# The visitor's own curves, and the words that each is made from.
OWN_CURVES = {
    "drawn": ("handles", "corners"),
    "formula": ("formula",),
    "uploaded": ("points", "source", "smoothing", "corners"),
}


def _choice(label: str, doc: str, options: Mapping[str, str], default: str | None = None) -> Any:
    objects: dict[str, str] = {}
    for word, text in options.items():
        objects[f"{text} ({word})" if text in objects else text] = word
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
    problem = _choice(
        "Problem",
        "The equation to solve, and its data.",
        {name: catalog.title(name) for name in catalog.PROBLEMS},
    )
    curve = _choice(
        "Curve",
        "The obstacle's boundary.",
        {name: name.capitalize() for name in (*CURVES, *OWN_CURVES)},
    )
    formula = param.String(
        "0.5 + 0.15cos(3t)", label="Formula", doc="r(t), or x(t); y(t), for t from 0 to 2π."
    )
    handles = param.ClassSelector(class_=Points, label="Control points", doc="x, y, x, y, …")
    points = param.ClassSelector(class_=Points, label="Points", doc="x, y, x, y, …")
    source = param.String("", label="File name", doc="Where the uploaded points came from.")
    smoothing = param.Number(
        0.0, bounds=(0, 1), label="Smoothing", doc="0 follows the points closely; 1 leaves an oval."
    )
    corners = _choice(
        "Corners",
        "Join the points with a smooth curve, or with straight sides.",
        {"round": "Round", "sharp": "Sharp"},
    )
    grading = param.Integer(
        0,
        bounds=(0, 12),
        label="Grading",
        doc="The order of Kress's substitution, which crowds even nodes into corners; 0 for none.",
    )
    arms = param.Integer(5, bounds=(2, 12), label="Arms", doc="How many arms the starfish has.")
    amplitude = param.Number(
        1 / 9, bounds=(0, 0.35), label="Amplitude", doc="r = 0.45 − amplitude × cos(arms × t)."
    )
    radius = param.Number(1.0, bounds=(0.1, 3), label="Radius", doc="The circle's radius.")
    a = param.Number(1.0, bounds=(0.05, 3), label="Semi-axis a", doc="Half the ellipse's width.")
    b = param.Number(0.5, bounds=(0.05, 3), label="Semi-axis b", doc="Half the ellipse's height.")
    wavenumber = param.Number(28.0, label="Wavenumber", doc="ω, which is 2π over the wavelength.")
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
        doc="η in D − iηS. Left empty it is ω, or at least 0.1/diameter; zero exposes resonances.",
    )
    scheme = _choice(
        "Scheme",
        "The quadrature rule that handles the kernel's logarithmic singularity.",
        {name: scheme.label for name, scheme in SCHEMES.items()},
        default="alpert-10",
    )
    n = param.Integer(320, bounds=(1, None), label="N", doc="The number of nodes, or unknowns.")
    tolerance = param.Number(
        None,
        bounds=TOLERANCES,
        label="Adapt to",
        doc="A tolerance such as 1e-10, in place of N: panels are split until it is met.",
    )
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
        1, bounds=(1, 10**6), label="Number", doc="The chosen eigenvalue; the largest is 1."
    )
    unknown = _choice(
        "Vector",
        "The density, the decay of its series, or the chosen eigenvalue's eigenvector.",
        {"density": "Density", "decay": "Decay", "eigenvector": "Eigenvector"},
    )
    digits = param.Integer(10, bounds=(1, 15), label="Digits needed", doc="The accuracy to reach.")
    wavelengths = param.Number(
        None,
        bounds=(1e-4, 1e4),
        label="Wavelengths across",
        doc="The curve's diameter in wavelengths: another way to set the wavenumber.",
    )
    lesson = param.String("", label="Lesson", doc="The lesson's name, or none for the contents.")
    step = param.Integer(1, bounds=(1, 1000), label="Step", doc="The lesson's step.")
    answer = _choice(
        "Answer", "Whether the step's answer shows.", {"hidden": "Hidden", "shown": "Shown"}
    )
    look = param.String("", label="Look at", doc="The pane that a lesson's answer points to.")
    theme = _choice("Theme", "Light for a projector, or dark.", {"light": "Light", "dark": "Dark"})
    window = param.NumericTuple(
        None, length=4, allow_None=True, label="Zoom window", doc="Left, right, bottom, top."
    )


WORDS = tuple(name for name in State.param if name != "name")
DEFAULTS: Mapping[str, Any] = {word: State.param[word].default for word in WORDS}
