"""Making the settings agree with each other.

What was asked for is honoured or refused. What was not may give way, with a notice.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

from nysapp.compute import jobs
from nysapp.compute.job import Job
from nysapp.compute.limits import WAVENUMBERS, Limits
from nysapp.errors import InputError, check_integer, check_number
from nysapp.export import rule_file
from nysapp.geometry.mesh import Mesh
from nysapp.geometry.obstacles import with_obstacles
from nysapp.problems import catalog
from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES, Scheme
from nysapp.quadrature.design import design_rule
from nysapp.quadrature.table_rule import OWN, OwnRule
from nysapp.studies import shapes
from nysapp.studies.adaptive import adapt
from nysapp.studies.shapes import Shape
from nysapp.studies.starting import for_corners, refusal
from nysapp.text import brief
from nysapp.ui.scene import Scene, with_own
from nysapp.ui.state import DEFAULTS, OWN_CURVES, RULE_WORDS
from nysapp.ui.words import zoom_text, zooms

Resolve = Callable[[Job], Any]
Words = Mapping[str, Any]


def reconcile(
    current: Words, asked: Words, limits: Limits, resolve: Resolve
) -> tuple[Scene, tuple[str, ...]]:
    draft = _Draft(current, asked, resolve)
    words = draft.words
    if words["tab"] != "lessons":  # there the panes are the tab; a lesson chooses its own
        words["tab"] = words["panes"] = asked.get("tab", words["panes"])
    changed = {word for word in asked if words[word] != current[word]}
    if changed & {"problem", "curve", "points"}:
        words |= {word: DEFAULTS[word] for word in ("window", "zoom") if word not in asked}
    elif changed & {"wavenumber", "scheme", "n", "mode", "eigenvalue"} and "zoom" not in asked:
        words["zoom"] = zoom_text({"target": zooms(words["zoom"]).get("target")})  # it alone stays
    problem, shape = draft.problem()
    max_n = limits.largest_n(problem)
    problem = draft.suit_corners(problem, max_n, changed)
    schemes = with_own(rule := draft.own_rule())
    scheme = draft.scheme(problem, max_n, schemes)
    draft.size(problem, scheme, max_n)
    mesh = draft.mesh(problem, scheme, max_n)
    n = mesh.n if mesh else words["n"]
    if words["target"] is not None and "target" in asked:
        last = n * problem.operator.unknowns - 1  # a node has a row for each unknown
        words["target"] = check_integer("The node", words["target"], 0, last) % n
    elif words["target"] is not None:  # it keeps its place on the curve
        words["target"] = min(n - 1, round(words["target"] * words["n"] / current["n"]))
    others = [words["published"]] if words["panes"] == "workshop" else words["compare"]
    compared = tuple(
        name
        for name, each in schemes.items()
        if name in (scheme.name, *others) and not refusal(problem, each, max_n)
    )
    scene = Scene(problem, scheme.name, n, compared, max_n, words, mesh, shape, rule=rule)
    return scene, tuple(draft.notices)


def unit_of(shape: Shape | None) -> float:
    """The power of ten that a curve is measured in: 1, unless it is far from the built-in sizes."""
    return 10.0 ** int(math.log10(shape.curve.diameter / 2)) if shape else 1.0


class _Draft:
    def __init__(self, current: Words, asked: Words, resolve: Resolve) -> None:
        self._current, self._asked, self._resolve = current, asked, resolve
        self.words, self.notices = {**current, **asked}, list[str]()

    def _shape(self, words: Words) -> Shape | None:
        if words["curve"] not in OWN_CURVES:
            return None
        if words["curve"] == "formula":
            return self._resolve(jobs.attempt(shapes.typed, words["formula"]))
        if words["curve"] == "drawn":
            return self._resolve(
                jobs.attempt(shapes.drawn, words["handles"], words["corners"] == "sharp")
            )
        if words["points"] is None:
            raise InputError(
                "The points were too many for a link: upload them again, or the saved state."
            )
        return self._resolve(
            jobs.attempt(shapes.uploaded, words["points"], words["smoothing"], words["corners"])
        )

    def _start_drawing(self, before: Shape | None) -> None:
        """From whatever shape is on show."""
        curve = before.curve.parts[0] if before else catalog.outline(**_shape_words(self._current))
        self.words["corners"] = self._asked.get(
            "corners", "sharp" if shapes.has_vertices(curve) else "round"
        )
        job = jobs.attempt(shapes.handles_for, curve, self.words["corners"] == "sharp")
        self.words["handles"] = self._resolve(job)

    def problem(self) -> tuple[Problem, Shape | None]:
        words, before = self.words, self._shape(self._current)
        fresh = self._current["curve"] != "drawn" and "handles" not in self._asked
        if words["curve"] == "drawn" and (fresh or words["handles"] is None):
            self._start_drawing(before)
        if words["curve"] == "drawn" and words["corners"] == "kept":
            words["corners"] = "round"
        shape = self._shape(words)
        unit, old_unit = unit_of(shape), unit_of(before)
        low, high = (each / unit for each in WAVENUMBERS)
        if unit != old_unit and "wavenumber" not in self._asked:
            scaled = float(f"{words['wavenumber'].real * old_unit / unit:.12g}")
            words["wavenumber"] = min(max(scaled, low), high)
            self.notices.append(
                f"To suit the curve's size, the wavenumber is now {brief(words['wavenumber'])}."
            )
        if words["wavelengths"] is not None:
            self._convert_wavelengths(shape, low, high)
        check_number("Wavenumber", words["wavenumber"].real, low, high)
        curve = shape.curve if shape else words["curve"]
        relevant = catalog.words_for(words["problem"], curve, words["material"])
        numbers = {word: words[word] for word in relevant if word != "curve"}
        problem = catalog.build(words["problem"], curve, **numbers)
        if abs(inside := words["index"] * words["wavenumber"]) > 4 * high and "index" in relevant:
            raise InputError(
                f"The wavenumber inside cannot be {brief(inside)}: lower the index or the "
                f"wavenumber, for at most {brief(4 * high)}."
            )
        return problem, shape if "curve" in relevant else None

    def _convert_wavelengths(self, shape: Shape | None, low: float, high: float) -> None:
        """Only the wavenumber is kept."""
        curve = shape.curve if shape else catalog.outline(**_shape_words(self.words))
        each = 2 * math.pi / with_obstacles(curve, self.words["obstacles"]).diameter
        limits = float(f"{1.06 * low / each:.2g}"), float(f"{0.995 * high / each:.3g}")
        count = check_number("Wavelengths across", self.words["wavelengths"], *limits)
        self.words |= {"wavenumber": float(f"{count * each:.4g}"), "wavelengths": None}

    def suit_corners(self, problem: Problem, max_n: int, changed: set[str]) -> Problem:
        """A new curve with corners gets panels, unless a way to solve it came with it."""
        new = changed & {"curve", "points", "corners", "formula", "smoothing"}
        chosen = self._asked.keys() & {"scheme", "n", "tolerance", "grading"}
        if new and not chosen and problem.operator.corners:
            scheme, n, grading = for_corners(problem, max_n)
            self.words |= {"scheme": scheme.name, "n": n, "tolerance": None, "grading": grading}
            mesh = f"N = {n}" + f" and grading {grading}" * bool(grading)
            if any(self.words[word] != self._current[word] for word in ("scheme", "n", "grading")):
                self.notices.append(
                    f"To suit the corners, the scheme is now {scheme.label}, with {mesh}."
                )
            return problem.with_grading(grading)
        return problem

    def own_rule(self) -> OwnRule | None:
        """The visitor's table, or else their design. To change it is to choose it."""
        words, asked = self.words, self._asked
        if asked.keys() & {"order", "width"} and "rule" not in asked:
            words["rule"] = ""
        if "width" not in asked and (words["width"] or 0) <= words["order"]:
            words["width"] = None
        if asked.keys() & RULE_WORDS and "scheme" not in asked:
            words["scheme"] = OWN
        if words["rule"]:
            return rule_file.read(words["rule"])
        named = OWN in (words["scheme"], words["beside"], *words["compare"])
        changed = any(words[word] != DEFAULTS[word] for word in RULE_WORDS)
        if not (named or changed or words["panes"] == "workshop"):
            return None
        found = self._resolve(jobs.attempt(design_rule, words["order"], words["width"]))
        return OwnRule(OWN, found.nodes, found.weights, found.skip)

    def scheme(self, problem: Problem, max_n: int, schemes: Mapping[str, Scheme]) -> Scheme:
        if self.words["panes"] == "workshop":  # a look at it leaves the other tabs' scheme be
            return schemes[OWN]
        scheme = schemes[self.words["scheme"]]
        if (reason := refusal(problem, scheme, max_n)) and "scheme" not in self._asked:
            scheme = SCHEMES[DEFAULTS["scheme"]]
            self.notices.append(f"{reason}, so the scheme is now {scheme.label}.")
        self.words["scheme"] = scheme.name
        return scheme

    def size(self, problem: Problem, scheme: Scheme, max_n: int) -> None:
        n, least, most = (
            self.words["n"],
            scheme.min_n_for(problem.operator),
            max_n - max_n % scheme.multiple,
        )
        if "n" in self._asked:
            check_integer("N", n, 1, max_n)
        elif not least <= n <= max_n:
            n = min(max(n, least), most)
            self.notices.append(
                f"{scheme.label} takes N from {least} to {most} here: N is now {n}."
            )
        if n >= least and n % scheme.multiple:
            given, n = n, min(scheme.nearest_n(n), most)
            self.notices.append(
                f"{scheme.label} needs a multiple of {scheme.multiple}: N = {given} became {n}."
            )
        scheme.check(problem.operator, n)
        self.words["n"] = n

    def mesh(self, problem: Problem, scheme: Scheme, max_n: int) -> Mesh | None:
        if "tolerance" not in self._asked and ("n" in self._asked or not scheme.adaptive):
            self.words["tolerance"] = None
        if (tolerance := self.words["tolerance"]) is None:
            return None
        return self._resolve(jobs.attempt(adapt, problem, scheme, tolerance, max_n, cost=2))


def _shape_words(words: Words) -> dict[str, Any]:
    return {word: words[word] for word in ("curve", *catalog.shape_words(words["curve"]))}
