"""Words for a visitor who opens the page cold: what is being solved, and what to try."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

from markupsafe import Markup, escape

from nysapp.problems import catalog
from nysapp.quadrature.design import FAMILIES
from nysapp.singularities import LOG, Cauchy, Hypersingular, Log, Power
from nysapp.studies.starting import for_corners
from nysapp.text import brief
from nysapp.ui.address import address, texts
from nysapp.ui.changes import Reply
from nysapp.ui.markup import formula, piece
from nysapp.ui.scene import Scene
from nysapp.ui.views.sweep import how_n_is_chosen

_LONGEST_LINK = 7500  # nginx takes a request line of 8 kB
_SENSES: dict[type, str] = {Cauchy: r"\text{p.v.}", Hypersingular: r"\text{f.p.}"}
_K: dict[type, str] = {
    Log: r"K = \log\,(4\sin^2\tfrac{s}{2})",
    Power: r"K = \left|2\sin\tfrac{s}{2}\right|^{-\alpha}",
    Cauchy: r"K = \tfrac{1}{2}\cot\tfrac{s}{2}",
    Hypersingular: r"K = \tfrac{1}{4}\csc^2\tfrac{s}{2}",
}


@dataclass(frozen=True)
class Preset:
    label: str
    tooltip: str
    query: str


def _preset(label: str, tooltip: str, problem: str, scheme: str, n: int, **words: object) -> Preset:
    words = {"problem": problem, "scheme": scheme, "n": n, "compare": _PAPER} | words
    return Preset(label, tooltip, urlencode(words, safe=","))


_PAPER = (
    "kapur-rokhlin-2,kapur-rokhlin-6,kapur-rokhlin-10,alpert-2,alpert-6,alpert-10,alpert-16,"
    "modified-gauss,kress"
)
_LOW: dict[str, Any] = {"problem": "point-sources", "wavenumber": 2.8}
PRESETS = (
    _preset("Nodes", "Ninety nodes on Gauss panels, with the sources and test points",
            scheme="modified-gauss", n=90, compare="kress", **_LOW),
    _preset("Alpert rule", "The extra nodes that Alpert 10 gives one target",
            "scattering", "alpert-10", 20, curve="circle", wavenumber=1, compare="kress"),
    _preset("1D", "The 1D model equation", "model", "alpert-10", 160),
    _preset("ω 2.8", "Helmholtz, half a wavelength across", scheme="alpert-10", n=160, **_LOW),
    _preset("ω 28", "Helmholtz, five wavelengths across",
            "point-sources", "alpert-10", 320, wavenumber=28),
    _preset("ω 280", "Helmholtz, fifty wavelengths across",
            "point-sources", "kress", 1000, wavenumber=280),
    _preset("Table 2", "Condition numbers and GMRES steps for every scheme",
            scheme="kapur-rokhlin-10", n=640, spectrum="gmres", **_LOW),
    _preset("Spectra", "The spurious eigenvalues of Kapur–Rokhlin 10",
            scheme="kapur-rokhlin-10", n=640, **_LOW),
    _preset("Sphere", "An open generating curve, where only panels keep their order",
            "sphere", "modified-gauss", 100),
    _preset("Torus", "A closed generating curve", "starfish-torus", "alpert-10", 160),
)  # fmt: skip
_FEW: dict[str, Any] = {"problem": "scattering", "compare": "alpert-6,kress"}
_FOR_FLOWS = "kapur-rokhlin-6,alpert-6,helsing,kress"
SIGHTS = (
    _preset("Lens", "Glass brings the wave to a focus. Try another index", scheme="kress", n=320,
            curve="ellipse", a=0.4, b=1, material="penetrable", index=1.5, wavenumber=20,
            part="magnitude", window="-0.6,2.4,-1.4,1.4", **_FEW),
    _preset("Whisper", "The rim traps the wave. Then try ω = 10.4", scheme="kress",
            n=160, curve="circle", material="penetrable", index=1.8, wavenumber=10.3265, **_FEW),
    _preset("Slits", "Two slits make fringes. Drag a screen to widen one", scheme="kress", n=160,
            curve="segment", length=0.6, obstacles="0,0.6 to 0,2.6;0,-2.6 to 0,-0.6",
            wavenumber=20, window="-0.2,3.6,-1.9,1.9", **_FEW),
    _preset("Holes", "Laplace's equation, 0 on the wall and 1 on three holes. Drag one",
            "dirichlet", "trapezoid", 400, curve="ellipse", a=1, b=0.6, data="0; 1",
            obstacles="-0.5,0,0.15;0.1,0.22,0.12;0.45,-0.15,0.2,0.1", compare="alpert-6,kress"),
    _preset("Towed disc", "A disc is pulled along a wall. Drag it closer, and its drag grows",
            "stokes-flow", "alpert-10", 320, curve="ellipse", a=2, b=1, data="rest; tow 1, 0",
            obstacles="0,-0.55,0.3", compare=_FOR_FLOWS),
    _preset("Bearing", "A shaft spins off centre, and the oil's pressure bears its load",
            "stokes-flow", "alpert-10", 320, curve="circle", data="rest; spin",
            obstacles="0,-0.25,0.65", interior="pressure", compare=_FOR_FLOWS),
    _preset("Eddies", "Moffatt's eddies in a wedge. Zoom toward the tip for more",
            "stokes-flow", "rcip", 640, curve="wedge", data="rest; spin", obstacles="2.5,0,0.3",
            compare="kress,helsing"),
    _preset("Wing", "Drag the stream to change the angle of attack, and watch the lift",
            "potential-flow", "rcip", 320, curve="naca", compare="kress,helsing"),
    _preset("Coated rod", "A coat hides a rod. Select the coat, and set its index to 1 to compare",
            scheme="kress", n=120, curve="circle", material="penetrable", index=0.35, wavenumber=1,
            obstacles="0,0,0.4", each_obstacle="2:penetrable,index=2", window="-5,5,-3,3", **_FEW),
    _preset("Mirror", "A source at a parabola's focus makes a beam. Drag the source",
            "line-source", "kress", 200, curve="formula", formula="0.08(t - pi)^2; 0.4(t - pi)",
            source_x=0.5, source_y=0, wavenumber=20, window="-0.5,4.5,-1.7,1.7",
            compare="alpert-6,rcip"),
    _preset("Prism", "A beam is bent twice by glass. Drag it, or change its aim",
            "beam", "rcip", 720, curve="drawn", corners="sharp", handles="-0.8,-0.9,0.8,-0.9,0,1.1",
            material="penetrable", index=1.5, wavenumber=20, source_x=-1.7, source_y=-0.45,
            waist=0.28, aim=12, part="magnitude", window="-2,2.8,-1.4,1.4", compare="helsing"),
    _preset("Resonances", "Each peak of a glass rod's echo has its resonance. Click one",
            scheme="kress", n=120, tab="sweep", curve="circle", material="penetrable", index=1.8,
            wavenumber=8, sweep_from=4, sweep_to=8, **_FEW),
    _preset("Trade-off", "Each scheme's error against ω, at twelve points per wavelength",
            "point-sources", "alpert-10", 320, tab="sweep", sweep_quantity="error", sweep_from=10,
            sweep_to=60, sweep_density=12, compare="kapur-rokhlin-6,alpert-6,alpert-16,kress"),
    _preset("Drum", "The lowest notes of a drum. Click one to race the schemes for it",
            "scattering", "alpert-10", 160, tab="sweep", sweep_of="drum", curve="kite",
            compare="kapur-rokhlin-6,alpert-6,kress"),
)  # fmt: skip
FIRST_SIGHTS = ("Lens", "Slits", "Holes")  # as many as fit on a line, beside the gallery's button


def sights() -> list[Preset]:
    """Without those of a problem whose name a plug-in has taken."""
    return [each for each in SIGHTS if catalog.is_ours(dict(parse_qsl(each.query))["problem"])]


def statement(scene: Scene) -> Markup:
    singularity = scene.singularity
    if scene.bench == "nodes":
        family = FAMILIES[scene.settings.family]
        return escape(f"The {family} rules for {singularity.description}, from order 2 to 16")
    if scene.bench == "integral":
        sense = _SENSES.get(type(singularity), "")
        integral = formula(sense + r"\int_{-\pi}^{\pi} f(s)\,ds")
        return "One integral: " + integral + ", where " + formula(_K[type(singularity)])
    if scene.bench == "near":
        cauchy = r"v(z) = \tfrac{1}{2\pi i}\oint \tau(y)\,(y - z)^{-1}\,dy"
        return "The double layer close to its curve, as a Cauchy integral: " + formula(cauchy)
    if scene.shows_drum:
        rim = "u = 0" if scene.settings.drum_rim == "soft" else r"\partial_n u = 0"
        inside = formula(r"\Delta u + \omega^2 u = 0")
        return (
            "A drum rings where " + inside + " has a solution with " + formula(rim) + " on its rim"
        )
    problem = scene.problem
    return escape(problem.statement) + (problem.equation and ": " + formula(problem.equation))


def outline(scene: Scene) -> str:
    """The main settings, for where the controls are out of sight."""
    if not scene.shows_problem:
        return _bench_outline(scene)
    settings = scene.settings
    parts = [f"Drum, {settings.drum_rim}" if scene.shows_drum else catalog.title(settings.problem)]
    if "curve" in scene.relevant:
        parts += [settings.curve]
    if "wavenumber" in scene.relevant and not (scene.sweep and scene.sweep.is_of_wavenumber):
        parts += [f"ω = {brief(settings.wavenumber, 8)}"]
    if scene.singularity != LOG:
        parts += [scene.singularity.symbol]
    if scene.sweep:
        parts += [how_n_is_chosen(scene)]
    elif scene.panes != "advice":
        parts += [scene.schemes[scene.scheme].label, f"N = {scene.n}"]
    return " · ".join(part.replace(" ", "\xa0") for part in parts)


def _bench_outline(scene: Scene) -> str:
    """The Workshop has those settings in its sidebar, but a lesson may not."""
    if scene.settings.tab == "lessons" and scene.integral:
        return f"f(s) = {scene.settings.integrand}"
    return ""


def suggestion(scene: Scene, doubtful: bool) -> tuple[str, dict[str, object]]:
    """One next step, and the words that take it."""
    scheme = scene.schemes[scene.scheme]
    kernel = scene.problem.operator
    closed = kernel.closed or kernel.has_ends
    words: dict[str, object]
    if not closed and scheme.periodic:
        text = "panels, which need no periodicity"
        words = {"scheme": "modified-gauss"}
    elif not closed:
        text = "a periodic rule on this open arc"
        words = {"scheme": "alpert-10"}
    elif kernel.has_corners and scheme.periodic and not kernel.graded:
        text, words = _cure_for_corners(scene)
    elif doubtful and 2 * scene.n <= scene.max_n and scheme.order != 1:
        text = "twice as many nodes"
        words = {"n": 2 * scene.n}
    elif scene.has_corners:
        text = f"what happens at {'a corner' if kernel.has_corners else 'an end'}"
        words = {"tab": "anatomy", "anatomy_of": "corner"}
    elif scene.scheme != "kapur-rokhlin-10":
        text = "Kapur–Rokhlin 10's eigenvalues"
        words = {"scheme": "kapur-rokhlin-10"}
    elif scene.settings.spectrum != "gmres":
        text = "what those strays do to GMRES"
        words = {"spectrum": "gmres"}
    elif scene.singularity != LOG:
        text = "the lesson on singularities"
        words = {"tab": "lessons", "lesson": "other-singularities", "step": 1, "answer": "hidden"}
    else:
        text = "the lesson on why"
        words = {"scheme": "alpert-10", "spectrum": "plane"}
        words |= {"tab": "lessons", "lesson": "spectra-and-gmres", "step": 1, "answer": "hidden"}
    return text, words


def messages(reply: Reply, errors: list[str], warnings: list[str]) -> str:
    scene = reply.scene
    notices = list(reply.notices)
    if "points" in scene.relevant and "points" not in texts(scene):
        notices.append("These points are too many for a link: share the view through Export.")
    if len(address(scene)) > _LONGEST_LINK:
        notices.append("This link is too long for most proxies: share the view through Export.")
    warnings = [*reply.warnings, *(scene.shape.warnings if scene.shape else ()), *warnings]
    kinds = {"error": errors, "warning": warnings, "notice": notices}
    return piece("messages", [(kind, text) for kind, each in kinds.items() for text in each])


def _cure_for_corners(scene: Scene) -> tuple[str, dict[str, object]]:
    scheme, n, _ = for_corners(scene.problem, scene.max_n)
    if scheme.name == "rcip":
        return "compressing the corners", {"scheme": scheme.name, "n": n}
    return "grading the nodes into the corners", {"grading": 6}
