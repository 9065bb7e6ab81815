"""All that a visitor can set. Each parameter is a control on the page and a word in its address."""

from collections.abc import Mapping
from typing import Any

import param

from nysapp.curves import CURVES
from nysapp.export.rule_file import MOST_NODES
from nysapp.problems import catalog
from nysapp.quadrature import SCHEMES
from nysapp.quadrature.panels import TOLERANCES
from nysapp.quadrature.table_rule import OWN, OwnRule
from nysapp.studies.shapes import Points

# The visitor's own curves, and the words that each is made from.
OWN_CURVES = {
    "drawn": ("handles", "corners"),
    "formula": ("formula",),
    "uploaded": ("points", "source", "smoothing", "corners"),
}
RULE_WORDS = ("order", "width", "rule")  # and those of their own rule
_CORNERS = "One smooth curve; straight sides; or smooth sides between the file's own corners."
_PATTERN = "A polar plot; decibels; or what goes back to the source, from every direction."
_ENTRIES = "Of A, or of c alone; the nodes that the fast direct solver keeps; each solver's time."
_MATERIAL = "Soft: u = 0. Hard: ∂ₙu = 0. Impedance absorbs, and penetrable lets the wave in."
_RULE = "Edit it, or paste a table from a spreadsheet or a paper."
_OBSTACLES = "x,y for a copy of the curve, x,y,r for a disc, x,y,a,b for an ellipse; then the next."


def _choice(label: str, options: str, doc: str, **texts: str) -> Any:
    """The first option is the default. Each shows with a capital, unless it is given a text."""
    objects = {texts.get(word, word.capitalize()): word for word in options.split()}
    return param.Selector(objects=objects, label=label, doc=doc)


def _number(label: str, default: float | None, bounds: tuple | None, doc: str) -> Any:
    return param.Number(default, bounds=bounds, label=label, doc=doc)


def _integer(label: str, default: int | None, bounds: tuple, doc: str) -> Any:
    return param.Integer(default, bounds=bounds, label=label, doc=doc)


class State(param.Parameterized):
    """The declarations drive the widgets: their labels, tooltips, options and bounds."""

    tab = _choice(
        "Tab", "explore anatomy advice workshop lessons", "About says what each tab is for."
    )
    panes = _choice("Panes", "explore anatomy advice workshop", "The panes beside a lesson.")
    problem = _choice("Problem", "scattering", "The equation to solve, and its data.")
    curve = _choice("Curve", "starfish", "The obstacle's boundary.")
    formula = param.String("0.5 + 0.15cos(3t)", doc="r(t), or x(t); y(t), for t from 0 to 2π.")
    handles = param.ClassSelector(class_=Points, label="Control points", doc="x, y, x, y, …")
    points = param.ClassSelector(class_=Points, doc="x, y, x, y, …")
    source = param.String("", label="File name", doc="Where the uploaded points came from.")
    smoothing = _number("Smoothing", 0.0, (0, 1), "0 follows the points closely; 1 leaves an oval.")
    corners = _choice("Corners", "round sharp kept", _CORNERS, kept="Keep")
    grading = _integer("Grading", 0, (0, 12), "The order of Kress's crowding into corners, or 0.")
    arms = _integer("Arms", 5, (2, 12), "How many arms the starfish has.")
    amplitude = _number("Amplitude", 1 / 9, (0, 0.35), "r = 0.45 − amplitude × cos(arms × t).")
    radius = _number("Radius", 1.0, (0.1, 3), "The circle's radius.")
    a = _number("Semi-axis a", 1.0, (0.05, 3), "Half the ellipse's width.")
    b = _number("Semi-axis b", 0.5, (0.05, 3), "Half the ellipse's height.")
    code = _integer(
        "NACA code", 2412, (1, 9999), "Camber in %, its place in tenths, thickness in %."
    )
    obstacles = param.String("", label="Others", doc=_OBSTACLES)
    material = _choice("Material", "soft hard impedance penetrable", _MATERIAL)
    impedance = _number("Impedance", 1.0, None, "λ in ∂ₙu + iωλu = 0. At 1 it absorbs best.")
    index = _number(
        "Index", 1.5, None, "The wavenumber inside over that outside; 1.5+0.1i absorbs."
    )
    ratio = _number("Ratio", 1.0, None, "∂ₙu outside over ∂ₙu inside.")
    wavenumber = _number("Wavenumber", 28.0, None, "ω, 2π over the wavelength; 5+0.5i is lossy.")
    angle = _number("Wave direction", 0.0, (-360, 360), "Degrees anticlockwise from the x axis.")
    coupling = _number("Coupling", None, (0, 10_000), "η in D − iηS. Zero exposes resonances.")
    order = _integer("Order", 6, (2, 16), "Of the Kapur–Rokhlin rule to design: an even number.")
    width = _integer("Width", None, (2, MOST_NODES), "The nodes to reweight on each side.")
    rule = param.String("", label="Nodes and weights", doc=_RULE)
    published = _choice("Published rule", "kapur-rokhlin-6", "A table to set beside yours.")
    scheme = _choice("Scheme", "alpert-10", "The rule that handles the kernel's singularity.")
    n = _integer("N", 320, (1, None), "The number of nodes, or unknowns.")
    tolerance = _number("Adapt to", None, TOLERANCES, "An error such as 1e-10, in place of N.")
    compare = param.ListSelector(
        ["kapur-rokhlin-6", "alpert-6", "alpert-10", "modified-gauss", "kress"],
        objects=list(SCHEMES),
        label="Compare with",
        doc="Further schemes for the error plot and the GMRES view.",
    )
    wave = _choice("Wave", "total scattered error", "The whole wave, a part of it, or its error.")
    part = _choice("Part", "real magnitude animate", "A snapshot, the amplitude, or the motion.")
    interior = _choice("Interior", "solution error", "The potential, or a map of its error.")
    evaluation = _choice("Evaluation", "corrected plain", "The plain rule fails beside the curve.")
    spectrum = _choice("Spectrum", "plane magnitude gmres", "Eigenvalues or steps.", gmres="GMRES")
    mode = _integer("Mode", 0, (0, 50), "The azimuthal Fourier mode whose matrix is studied.")
    pattern = _choice("Pattern", "polar db backscatter", _PATTERN, db="dB")
    turn = _number("Turn (°)", 20.0, (-360, 360), "The azimuth to look from, in degrees.")
    target = _integer("Node", None, (0, 10**6), "The node whose row is shown, counted from 0.")
    block = _integer("Block", None, (1, 100), "Of a system's matrix, counted row by row from 1.")
    component = _choice("Component", "imaginary real", "The spike is in the imaginary part.")
    beside = _choice("Beside", "kapur-rokhlin-10", "A second scheme, to set beside this one.")
    entries = _choice("Entries", "matrix correction skeleton time", _ENTRIES, matrix="Whole")
    eigenvalue = _integer("Number", 1, (1, 10**6), "The chosen eigenvalue; the largest is 1.")
    unknown = _choice("Vector", "density decay eigenvector", "Decay shows the density's series.")
    digits = _integer("Digits needed", 10, (1, 15), "The accuracy to reach.")
    wavelengths = _number("Wavelengths across", None, (1e-4, 1e4), "This sets the wavenumber.")
    lesson = param.String("", doc="The lesson's name, or none for the contents.")
    step = _integer("Step", 1, (1, 1000), "The lesson's step.")
    answer = _choice("Answer", "hidden shown", "Whether the step's answer shows.")
    look = param.String("", label="Look at", doc="The pane that a lesson's answer points to.")
    theme = _choice("Theme", "light dark", "Light for a projector, or dark.")
    window = param.Parameter(label="Zoom window", doc="Of the wave: left, right, bottom, top.")
    zoom = param.String("", doc="Other plots' windows, as in plane:0,1,-1,0;rule:-5,5,0,2.")
    enlarged = param.String("", doc="The pane that fills the page, if any.")


def offer_what_is_registered() -> None:
    schemes = {name: scheme.label for name, scheme in SCHEMES.items()} | {OWN: OwnRule.label}
    tables = {name: scheme.label for name, scheme in SCHEMES.items() if scheme.as_table()}
    problems = {name: catalog.title(name) for name in catalog.PROBLEMS}
    curves = {name: name.capitalize() for name in (*CURVES, *OWN_CURVES)} | {"naca": "Airfoil"}
    menus = {"problem": problems, "curve": curves, "beside": {"none": "None"} | schemes}
    menus |= {"scheme": schemes, "compare": schemes, "published": tables}
    for word, options in menus.items():
        objects: dict[str, str] = {}
        for name, text in options.items():
            objects[f"{text} ({name})" if text in objects else text] = name
        State.param[word].objects = objects


offer_what_is_registered()
WORDS = tuple(name for name in State.param if name != "name")
DEFAULTS: Mapping[str, Any] = {word: State.param[word].default for word in WORDS}
