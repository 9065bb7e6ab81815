"""`design_rule`: a scheme of any of four families, for any singularity that the family can take."""

from collections.abc import Callable
from typing import Any

from nysapp.errors import InputError, check_integer, check_name
from nysapp.quadrature.base import POSITIVE_WEIGHTS, Scheme
from nysapp.quadrature.designing.on_grid import fewest_weights, kapur_rokhlin_weights
from nysapp.quadrature.designing.stages import Runner, alpert_rule, panel_rules
from nysapp.quadrature.modified_gauss import PanelRule
from nysapp.quadrature.table_rule import WIDEST, TableRule
from nysapp.quadrature.zeta import Zeta
from nysapp.singularities import LOG, Hypersingular, Singularity, check_singularity

FAMILIES = {"kapur-rokhlin": "Kapur–Rokhlin", "alpert": "Alpert", "zeta": "Zeta", "panel": "Panel"}
ORDERS = range(2, 17, 2)
_HIGHEST_ZETA = 42


def design_rule(
    order: int,
    width: int | None = None,
    singularity: Singularity = LOG,
    family: str = "kapur-rokhlin",
    *,
    name: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Any:
    """A scheme whose error falls at least as fast as N^(−order), from its moment equations.

    "kapur-rokhlin": a `TableRule` that reweights `width` mesh nodes on each side. By default there
        is one for each equation, and a wider rule has the weights of least norm.
    "alpert": a `TableRule` with positive weights, on nodes off the mesh.
    "zeta": `weights` on the factor φ of the singularity. It needs the split.
    "panel": generalised Gaussian rules, for Gauss panels of `order` nodes.

    Without a `name` it gets one such as designed-6-8. progress(done, total) follows the work.
    """

    def run(done: int, total: int, function: Callable[..., Any], *arguments: Any) -> Any:
        result = function(*arguments)
        if progress:
            progress(done + 1, total)
        return result

    return design(order, width, singularity, family, run, name)


def why_none(family: str, singularity: Singularity) -> str | None:
    """Why the family has no rule for the singularity, if it has none."""
    if family in ("alpert", "panel") and isinstance(singularity, Hypersingular):
        return f"A rule of the {FAMILIES[family]} family {POSITIVE_WEIGHTS}"
    return None


def families_for(singularity: Singularity) -> list[str]:
    return [family for family in FAMILIES if not why_none(family, singularity)]


def design(
    order: int,
    width: int | None,
    singularity: Singularity,
    family: str,
    run: Runner,
    name: str | None = None,
) -> Scheme:
    """`design_rule`, with its stages in the hands of `run`."""
    order, width = _checked(order, width, singularity, family)
    name = name or _name(order, width, singularity, family)
    if family == "zeta":
        return Zeta(order, singularity=singularity, own_name=name)
    if family == "panel":
        return PanelRule(name, *panel_rules(order, singularity, run), singularity)
    if family == "alpert":
        nodes, weights, skip = alpert_rule(order, singularity, run)
        return TableRule(
            name, list(map(float, nodes)), list(map(float, weights)), skip, singularity
        )
    assert width is not None
    weights = run(0, 1, kapur_rokhlin_weights, order, width, singularity)
    return TableRule(name, range(1, width + 1), list(map(float, weights)), 1, singularity)


def _checked(
    order: int, width: int | None, singularity: Singularity, family: str
) -> tuple[int, int | None]:
    check_name("family", family, FAMILIES)
    if reason := why_none(family, check_singularity(singularity)):
        raise InputError(f"{reason}: choose the family {' or '.join(families_for(singularity))}.")
    highest = _HIGHEST_ZETA if family == "zeta" else ORDERS[-1]
    order = check_integer("The order", order, 2, highest)
    if order % 2:
        raise InputError(f"The order cannot be {order}: use an even one, from 2 to {highest}.")
    if family == "kapur-rokhlin":
        fewest = fewest_weights(order, singularity)
        return order, fewest if width is None else check_integer("The width", width, fewest, WIDEST)
    if width is not None:
        raise InputError(
            f"The width cannot be chosen in the {family} family, where the order sets it: leave "
            "it out."
        )
    return order, None


def _name(order: int, width: int | None, singularity: Singularity, family: str) -> str:
    """Such as designed-6-8, or designed-alpert-10-power0.5."""
    parts: list[object] = [order, width] if width else [family, order]
    if singularity != LOG:
        alpha = f"{-singularity.exponent:.6g}" if not singularity.is_pole else ""
        parts.append(type(singularity).__name__.lower() + alpha)
    return "-".join(map(str, ["designed", *parts]))
