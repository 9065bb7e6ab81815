"""The Workshop's part of a scene: the singularity, the visitor's own rule, and their integral."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from nysapp.compute import jobs
from nysapp.compute.job import Job, Stage
from nysapp.errors import InputError
from nysapp.export import rule_file
from nysapp.problems import catalog
from nysapp.problems.base import Problem
from nysapp.quadrature import Scheme
from nysapp.quadrature.design import FAMILIES, design, why_none
from nysapp.quadrature.designing.on_grid import fewest_weights
from nysapp.quadrature.matching import objection, usual_scheme
from nysapp.quadrature.table_rule import OWN, OwnRule, TableRule
from nysapp.singularities import Singularity
from nysapp.studies.integral import Integral
from nysapp.studies.typed_integral import typed_integral
from nysapp.ui.draft import Draft
from nysapp.ui.settings import DEFAULTS, RULE_WORDS, Settings

Resolve = Callable[[Job], Any]
MODEL = "model"


def follow_singularity(draft: Draft, build: Callable[[Settings], Problem]) -> None:
    """The Workshop works on the problem's singularity. So to choose another there is to choose the
    model equation, until the visitor's own problem has the singularity again."""
    asked = draft.asked.keys()
    is_chosen = asked & {"singularity", "alpha"} and "problem" not in asked
    if not (is_chosen and draft.settings.panes == "workshop"):
        return
    if "singularity" not in asked:
        draft.set(singularity="power")
    before = draft.settings.problem
    draft.restore("problem")
    wanted = build(draft.settings.but(problem=MODEL)).operator.singularity
    if build(draft.settings).operator.singularity != wanted:
        draft.suit(problem=MODEL)
    if draft.settings.problem != before:
        draft.changed.add("problem")
        if draft.settings.bench == "trial":
            title = catalog.title(draft.settings.problem)
            draft.notices.append(f"To suit the singularity, the problem is now “{title}”.")


def own_rule(draft: Draft, problem: Problem, resolve: Resolve) -> Scheme | None:
    """The visitor's table, or else their design, for the problem's singularity."""
    singularity = problem.operator.singularity
    if draft.asked.keys() & {"order", "width", "family"} and "rule" not in draft.asked:
        draft.set(rule="")
    _suit_family(draft, problem)
    _suit_width(draft, singularity)
    if table := _table(draft, singularity):
        return table
    settings = draft.settings
    changed = any(settings[word] != DEFAULTS[word] for word in RULE_WORDS)
    if not (changed or _is_on_show(draft)):
        return None

    def run(done: int, total: int, function: Callable[..., Any], *arguments: Any) -> Any:
        what = f"Designing the {FAMILIES[settings.family]} rule of order {settings.order}"
        stage = Stage(what, done, total) if total > 1 else None
        return resolve(replace(jobs.attempt(function, *arguments, cost=0.5), stage=stage))

    rule = design(settings.order, settings.width, singularity, settings.family, run, OWN)
    if isinstance(rule, TableRule):
        return OwnRule(OWN, rule.nodes, rule.weights, rule.skip, singularity)
    return rule


def _is_on_show(draft: Draft) -> bool:
    settings = draft.settings
    named = OWN in (settings.scheme, settings.beside, *settings.compare)
    return named or settings.panes == "workshop"


def _suit_family(draft: Draft, problem: Problem) -> None:
    family = draft.settings.family
    kernel = problem.operator
    reason = why_none(family, kernel.singularity)
    if family == "zeta" and not kernel.has_split:
        reason = "A zeta rule needs the split, and this kernel comes with none"
    if reason and "family" not in draft.asked:
        draft.limit(family=DEFAULTS.family)
        notice = f"{reason}, so the family is now {FAMILIES[DEFAULTS.family]}."
        draft.explain(notice if _is_on_show(draft) else None, "family")


def _suit_width(draft: Draft, singularity: Singularity) -> None:
    settings = draft.settings
    fewest = fewest_weights(settings.order, singularity)
    width = settings.width or 0
    has_no_use = width < fewest or settings.family != "kapur-rokhlin"
    if width == fewest or (has_no_use and "width" not in draft.asked):
        draft.set(width=None)


def _table(draft: Draft, singularity: Singularity) -> OwnRule | None:
    if not draft.settings.rule:
        return None
    try:
        return rule_file.read(draft.settings.rule, singularity)
    except InputError:
        if "rule" in draft.asked:
            raise
    draft.limit(rule="")
    draft.explain(f"Your table diverges on {singularity.description}, so it is put aside.", "rule")
    return None


def suit_published(draft: Draft, problem: Problem, schemes: Mapping[str, Scheme]) -> None:
    if (draft.settings.panes, draft.settings.bench) != ("workshop", "trial"):
        return
    if reason := objection(schemes[draft.settings.published], problem.operator):
        draft.limit(published=DEFAULTS.published)
        label = schemes[DEFAULTS.published].label
        draft.explain(f"{reason}, so the rule beside yours is now {label}.", "published")


def integral_of(
    draft: Draft, problem: Problem, schemes: Mapping[str, Scheme], resolve: Resolve
) -> Integral | None:
    """If its bench is on show."""
    if (draft.settings.panes, draft.settings.bench) != ("workshop", "integral"):
        return None
    singularity = problem.operator.singularity
    try:
        integral = resolve(jobs.attempt(typed_integral, draft.settings.integrand, singularity))
    except InputError:
        if "integrand" in draft.asked:
            raise
        draft.limit(integrand=DEFAULTS.integrand)
        notice = f"Your integrand does not suit {singularity.description}, so it is put aside."
        draft.explain(notice, "integrand")
        integral = resolve(jobs.attempt(typed_integral, DEFAULTS.integrand, singularity))

    if reason := objection(schemes[draft.settings.integral_rule], integral.integrand):
        usual = usual_scheme(integral.integrand)
        draft.limit(integral_rule=usual.name)
        draft.explain(f"{reason}, so the rule drawn is now {usual.label}.", "integral_rule")
    return integral
