"""A family's nodes and weights at one order, to set beside those of the others."""

from dataclasses import dataclass

import numpy as np

from nysapp.arrays import Array
from nysapp.quadrature.design import design_rule
from nysapp.quadrature.designing.on_panels import own_panel
from nysapp.singularities import Singularity


@dataclass(frozen=True, eq=False)
class Member:
    """In units of the mean spacing, from the singularity."""

    nodes: Array
    weights: Array
    skip: int | None = None  # the first mesh node that stays, if any are dropped


def member(family: str, singularity: Singularity, order: int) -> Member:
    """One side of a symmetric rule. On panels it is the whole rule for a middle node's own one."""
    if family == "panel":
        nodes, weights = np.array(own_panel(order, singularity, order // 2 - 1)) * order / 2
        return Member(nodes, weights)
    rule = design_rule(order, None, singularity, family)
    if family == "zeta":
        return Member(np.arange(float(len(rule.weights))), rule.weights)
    skip = rule.skip if family == "alpert" else None
    return Member(np.array(rule.nodes), np.array(rule.weights), skip)
