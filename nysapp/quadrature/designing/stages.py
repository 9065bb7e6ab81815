"""The slow designs, in stages. A `Runner` makes each call, so that the page can make it a job."""

from collections.abc import Callable
from typing import Any, Protocol

from nysapp.quadrature.designing.hybrid import Hybrid, hybrid
from nysapp.quadrature.designing.on_panels import Offsets, next_panel, own_panel
from nysapp.singularities import Singularity


class Runner(Protocol):
    def __call__(self, done: int, total: int, function: Callable[..., Any], *arguments: Any) -> Any:
        """function(*arguments), when `done` of the `total` stages are behind it."""


def here(done: int, total: int, function: Callable[..., Any], *arguments: Any) -> Any:
    return function(*arguments)


def alpert_rule(order: int, singularity: Singularity, run: Runner = here) -> Hybrid:
    """Each order starts from the one before."""
    rule = run(0, order // 2, hybrid, 2, singularity, None)
    for done in range(1, order // 2):
        rule = run(done, order // 2, hybrid, 2 * done + 2, singularity, rule)
    return rule


def panel_rules(
    order: int, singularity: Singularity, run: Runner = here
) -> tuple[tuple[Offsets, ...], Offsets]:
    """Those of the targets in a panel's left half, and that of the next panel."""
    targets = order // 2
    own = tuple(run(k, targets + 1, own_panel, order, singularity, k) for k in range(targets))
    return own, run(targets, targets + 1, next_panel, order, singularity)
