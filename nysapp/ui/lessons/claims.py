"""A number in a lesson's text: {{quantity word=value … < bound}}. It is computed, never typed."""

import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from nysapp.compute import jobs, sweep_jobs
from nysapp.compute.job import Job
from nysapp.errors import InputError, check_name, check_number, quoted
from nysapp.geometry.mesh import PERIOD
from nysapp.studies.table_trial import can_stand_trial
from nysapp.text import brief, parse_number, scientific
from nysapp.ui.scene import Scene
from nysapp.ui.views import drum, integral
from nysapp.ui.views.field import grids
from nysapp.ui.views.spectrum import eigenvector_job


@dataclass(frozen=True)
class Quantity:
    needs: Callable[[Scene], Sequence[Job]]
    value: Callable[..., float]  # of the results
    text: Callable[[float], str] = brief
    reading: str = ""  # if it is one of the solution's `readings`, which knows its right digits
    digits: int = 4  # the most of those to show


def _accuracy(scene: Scene, times: int = 1) -> Job:
    return jobs.accuracy(*scene.case[:2], scene.case[2] if times == 1 else times * scene.n)


def _largest_weight(rule: Any) -> float:
    """Beside the target. Its own weight on φ holds a log h."""
    beside = (weights[rule.offsets[kind] != 0] for kind, weights in rule.weights.items())
    return float(max(abs(each).max(initial=0) for each in beside))


def _census(scene: Scene) -> list[Job]:
    return [jobs.census(*scene.case, scene.mode)]


def _error_map(scene: Scene) -> list[Job]:
    grid = grids(replace(scene, settings=scene.settings.but(wave="error", interior="error")))[
        "fine"
    ]
    corrected = scene.settings.evaluation == "corrected"
    return [jobs.error_picture(*scene.case, grid, corrected)]


def _observed(name: str, digits: int = 4) -> Quantity:
    """One of the solution's `quantities`."""
    return Quantity(
        lambda s: [jobs.readings(*s.case)],
        lambda found: found[name].value if name in found else math.nan,
        reading=name,
        digits=digits,
    )


def _wave(scene: Scene) -> list[Job]:
    return [jobs.field_picture(*scene.case, grids(scene)["fine"])]


def _peak(picture: Any) -> float:
    return float(np.nanmax(np.abs(picture.values if picture.total is None else picture.total)))


def _integral(scene: Scene) -> list[Job]:
    return list(integral.sampled(scene).values())


def _integral_error(sampling: Any, against: Any) -> float:
    return float(against.error(sampling.value))


def _member(scene: Scene) -> list[Job]:
    return [jobs.member(scene.settings.family, scene.singularity, scene.settings.order)]


def _cusp(scene: Scene) -> list[Job]:
    return [jobs.cusp(*scene.case, scene.target)]


def _eigenvalue(scene: Scene) -> list[Job]:
    return [sweep_jobs.eigenvalue(scene.drum, scene.settings.drum_mode - 1)]


def _count(value: float) -> str:
    return f"{value:,.0f}"


QUANTITIES = {
    "error": Quantity(lambda s: [_accuracy(s)], lambda found: found.error, scientific),
    "field-error": Quantity(
        lambda s: [jobs.field_error(*s.case)], float, partial(scientific, digits=0)
    ),
    "order": Quantity(
        lambda s: [_accuracy(s), _accuracy(s, 2)],
        lambda coarse, fine: math.log2(coarse.error / fine.error),
        "{:.1f}".format,
    ),
    "points": Quantity(
        lambda s: [jobs.solution(*s.case)],
        lambda found: found.problem.points_per_wavelength(found.n) or math.nan,
    ),
    "nodes": Quantity(lambda s: [jobs.solution(*s.case)], lambda found: found.n, _count),
    "condition": Quantity(lambda s: [jobs.condition(*s.case, s.mode)], float),
    "steps": Quantity(lambda s: [jobs.gmres(*s.case, s.mode)], lambda run: run.steps, _count),
    "largest": Quantity(lambda s: [jobs.eigenvalues(*s.case, s.mode)], lambda z: abs(z[0])),
    "smallest": Quantity(lambda s: [jobs.eigenvalues(*s.case, s.mode)], lambda z: abs(z[-1])),
    "alternation": Quantity(
        lambda s: [eigenvector_job(s)], lambda found: found.alternation, "{:.0%}".format
    ),
    "weight": Quantity(lambda s: [jobs.rule(*s.case, s.target)], _largest_weight),
    "changed": Quantity(_census, lambda found: found.changed, _count),
    "extra": Quantity(_census, lambda found: found.extra_evaluations, _count),
    "tail": Quantity(lambda s: [jobs.decay(*s.case, s.mode)], lambda found: found.tail, scientific),
    "exponent": Quantity(_cusp, lambda found: found.measured, "{:.3f}".format),
    "refined": Quantity(
        lambda s: [jobs.compression(*s.case, s.target)], lambda found: found.refined_nodes, _count
    ),
    "capacity": _observed("capacity"),
    "drag": _observed("force 1 x"),  # the wall feels what the bodies do, reversed
    "lift": _observed("lift coefficient"),
    "scattered": _observed("scattering cross-section"),
    "absorbed": _observed("absorption cross-section"),
    "emitted": _observed("emitted power"),
    "forward": _observed("|u∞| at 0°", 10),
    "backward": _observed("|u∞| at 180°", 10),
    "uncertainty": Quantity(lambda s: [_accuracy(s)], lambda found: found.uncertainty, scientific),
    "density": Quantity(
        lambda s: [jobs.solution(*s.case)], lambda found: np.atleast_2d(found.density)[0, 0].real
    ),
    "harmonic": Quantity(lambda s: [jobs.harmonic(*s.case)], float, partial(brief, figures=4)),
    "peak": Quantity(_wave, _peak, partial(brief, figures=2)),
    "slope": Quantity(lambda s: [jobs.trial(s.case[1])], lambda t: t.measured, "{:.1f}".format),
    "table-order": Quantity(lambda s: [jobs.trial(s.case[1])], lambda t: t.order, _count),
    "table-weight": Quantity(lambda s: [jobs.trial(s.case[1])], lambda t: t.largest_weight),
    "integral": Quantity(
        lambda s: [integral.value_job(s)], lambda found: found.value, partial(brief, figures=6)
    ),
    "integral-error": Quantity(_integral, _integral_error, scientific),
    "integral-nodes": Quantity(_integral, lambda found, _: round(PERIOD / found.step), _count),
    "nearest-node": Quantity(_member, lambda found: abs(found.nodes).min()),
    "least-weight": Quantity(_member, lambda found: found.weights.min()),
    "skeleton": Quantity(
        lambda s: [jobs.skeletons(*s.case)], lambda found: len(found.levels[-1]), _count
    ),
    "eigenvalue": Quantity(_eigenvalue, lambda found: found["ω²"].value, reading="ω²", digits=10),
    "eigenvalue-error": Quantity(
        lambda s: [drum.error_job(s, s.scheme, s.case[2])], float, scientific
    ),
    "map-worst": Quantity(_error_map, lambda picture: 10 ** picture.extremes[1], scientific),
    "map-typical": Quantity(_error_map, lambda picture: 10 ** picture.extremes[0], scientific),
}
_RELATIONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "≤": operator.le,
    "≥": operator.ge,
    ">": operator.gt,
    "~": lambda value, bound: abs(value - bound) <= 0.15 * abs(bound),
}


@dataclass(frozen=True)
class Claim:
    quantity: Quantity
    scene: Scene  # the step's own, so the text stays true when a student moves the controls
    relation: str  # empty if the text expects nothing
    bound: float
    name: str = ""  # of the quantity
    source: str = ""
    line: int = 0

    @classmethod
    def parse(cls, text: str, scene_with: Callable[[str], Scene]) -> "Claim":
        signs = text.replace("<=", "≤").replace(">=", "≥")
        match = re.fullmatch(r"\s*([^\s<>~≤≥]+)([^<>~≤≥]*)(?:([<>~≤≥])(.*))?", signs, re.DOTALL)
        if match is None:
            raise InputError(f"{quoted(text)} is no claim: write one like {{{{error < 1e-9}}}}.")
        name, settings, relation, bound = match.groups("")
        quantity = QUANTITIES[check_name("quantity", name, QUANTITIES)]
        scene = scene_with(settings)
        if name.startswith("map") and scene.observables.field is None:
            raise InputError(f"The quantity {name} needs a field: set problem=scattering.")
        if name in ("points", "peak") and scene.problem.points_per_wavelength(1) is None:
            raise InputError(f"The quantity {name} needs a wave: set problem=scattering.")
        if name in ("slope", "table-order", "table-weight") and not can_stand_trial(scene.case[1]):
            raise InputError(f"The quantity {name} needs a table rule: set scheme=workshop.")
        if name in ("exponent", "refined") and not scene.has_corners:
            raise InputError(f"The quantity {name} needs a corner or an end: set curve=square.")
        if name.startswith("integral") and scene.integral is None:
            raise InputError(f"The quantity {name} needs panes=workshop and bench=integral.")
        if name.startswith("eigenvalue") and not scene.shows_drum:
            raise InputError(f"The quantity {name} needs panes=sweep and sweep_of=drum.")
        number = check_number("The bound", parse_number("The bound", bound)) if relation else 0
        return cls(quantity, scene, relation, number, name, text)

    @property
    def needs(self) -> Sequence[Job]:
        return self.quantity.needs(self.scene)

    @property
    def applies(self) -> bool:
        """As far as is known without a solve."""
        observables, reading = self.scene.observables, self.quantity.reading
        if self.quantity.needs is _eigenvalue or not reading:
            return True
        if reading.startswith("|u∞|"):
            return observables.far_field is not None
        return any(each.has_entry(reading) for each in observables.numbers)

    def value(self, results: Mapping[Job, Any]) -> float | None:
        if not all(job in results for job in self.needs):
            return None
        try:
            value = self.quantity.value(*(results[job] for job in self.needs))
        except (ZeroDivisionError, ValueError):  # an order, where an error is zero
            return math.nan
        return math.nan if value is None else float(value)

    def holds(self, value: float) -> bool:
        return not self.relation or _RELATIONS[self.relation](value, self.bound)

    def text(self, results: Mapping[Job, Any]) -> str:
        if (value := self.value(results)) is None:
            return "…"
        if math.isnan(value):
            return f"(no {self.name} here: see line {self.line} of the lesson)"
        doubt = f" (the lesson expected {self.relation} {brief(self.bound)})"
        text = re.sub("^-", "−", self.quantity.text(value))
        if self.quantity.reading:
            reading = results[self.needs[0]][self.quantity.reading]
            text = reading.text(self.quantity.digits, typeset=True)
        return text if self.holds(value) else text + doubt
