"""Claims about the rules themselves: their tables, their sparsity and their cost."""

from collections.abc import Iterator

import numpy as np

from nysapp.arrays import Array
from nysapp.geometry.mesh import PERIOD
from nysapp.paper.claims.verdict import (
    ABOUT,
    EXACT,
    MAGNITUDE,
    PRINTED,
    SIZE,
    Claim,
    at_most,
    compare,
)
from nysapp.paper.experiments import ALPERT, GAUSS, KRESS, PATTERN_SIZES, TESTED, Results
from nysapp.quadrature import SCHEMES
from nysapp.quadrature.alpert import Alpert
from nysapp.quadrature.kapur_rokhlin import KapurRokhlin
from nysapp.quadrature.modified_gauss import PANEL, modified_rule

_N = 1280  # any N would do where a result is per node or in node spacings
_OWN_RULES = "The paper prints no modified Gaussian tables, so we generated our own rules."


def claims(results: Results) -> Iterator[Claim]:
    yield from _tables()
    yield from _sparsity(results)
    yield from _cost()


def _tables() -> Iterator[Claim]:
    gammas = [KapurRokhlin(order).weights for order in (2, 6, 10)]
    yield compare(
        "§3.1",
        "Size of the largest Kapur–Rokhlin weight, orders 2, 6, 10",
        [2, 20, 400],
        [np.abs(weights).max() for weights in gammas],
        SIZE,
    )
    yield compare(
        "§3.1",
        "Neighbouring Kapur–Rokhlin weights that fail to alternate in sign",
        0,
        sum(int(np.sum(weights[1:] * weights[:-1] > 0)) for weights in gammas),
        EXACT,
    )
    rules = [Alpert(order) for order in (2, 6, 10, 16)]
    yield compare(
        "§4.1",
        "Alpert's correction nodes m, orders 2, 6, 10, 16",
        [1, 5, 10, 15],
        [len(each.rule[0]) for each in rules],
        EXACT,
    )
    yield compare(
        "§4.1",
        "Alpert's window a, orders 2, 6, 10, 16",
        [1, 3, 6, 10],
        [each.window for each in rules],
        EXACT,
    )
    yield compare(
        "§4.1",
        "The last two weights of Alpert 6, as Appendix B prints them",
        [8.372, 9.842],
        Alpert(6).rule[1][-2:],
        PRINTED,
        "A misprint in the exponent: the weights must sum to a − ½ = 2.5, and ours sum to "
        f"{Alpert(6).rule[1].sum():.15g}.",
    )
    for side, panel, paper in ((0, "the target's own panel", 20), (1, "the next panel", 24)):
        counts = [len(modified_rule(target, side)[0]) for target in range(PANEL)]
        claim = f"Modified Gaussian nodes on {panel}"
        yield compare("§5.1", claim, paper, counts, EXACT, _OWN_RULES)


def _sparsity(results: Results) -> Iterator[Claim]:
    small, large = PATTERN_SIZES
    changed = results.changed
    yield compare(
        "§1.2",
        "All but Kress change O(N) entries: growth of the count when N doubles",
        2,
        [changed[name, large].sum() / changed[name, small].sum() for name in TESTED[:-1]],
        EXACT,
    )
    shifts = np.minimum(np.arange(large), large - np.arange(large))
    yield compare(
        "§4.2",
        "Half-width of Alpert's corrected band is at most a + M/2, orders 2, 6, 10, 16",
        [at_most(a + (order + 3) / 2) for order, a in ((2, 1), (6, 3), (10, 6), (16, 10))],
        [shifts[changed[name, large][0]].max() for name in ALPERT],
        EXACT,
    )
    yield compare(
        "§6.3",
        "Percentage of the entries that Kress changes",
        100,
        100 * changed[KRESS, large].mean(),
        EXACT,
    )


def _auxiliary(name: str) -> tuple[float, float]:
    """The auxiliary nodes per target, and the nearest one's distance in mean node spacings."""
    rules = list(SCHEMES[name].local_rules(SCHEMES[name].mesh(_N)))
    offsets: Array = np.concatenate([np.tile(rule.auxiliary, len(rule.rows)) for rule in rules])
    return len(offsets) / _N, np.abs(offsets).min() * _N / PERIOD


def _cost() -> Iterator[Claim]:
    yield compare(
        "§8",
        "Largest gap between panel nodes over the equispaced gap (π/2)",
        np.pi / 2,
        np.diff(SCHEMES[GAUSS].mesh(_N).nodes).max() * _N / PERIOD,
        ABOUT,
    )
    counts, nearest = zip(*map(_auxiliary, ALPERT[2:]), strict=True)
    gauss_count, gauss_nearest = _auxiliary(GAUSS)
    yield compare(
        "§8", "Nearest auxiliary node of Alpert 10, 16, in node spacings", 1e-3, nearest, MAGNITUDE
    )
    yield compare(
        "§8",
        "Nearest auxiliary node of modified Gaussian, in node spacings",
        at_most(1e-7),
        gauss_nearest,
        MAGNITUDE,
        f"{_OWN_RULES} The paper gives no unit: we take the one that fits its figure for "
        f"Alpert. In the parameter, at N = {_N}, ours is {gauss_nearest * PERIOD / _N:.6f}.",
    )
    yield compare("§8", "Extra kernel evaluations per node, Alpert 10, 16", (20, 30), counts, ABOUT)
    yield compare(
        "§8",
        "Extra kernel evaluations per node, modified Gaussian",
        (20, 30),
        gauss_count,
        ABOUT,
        "Each target needs a rule on three panels: the paper's own sizes give 20 + 2·24 = 68. "
        f"Less the {3 * PANEL} entries that they replace, ours come to "
        f"{gauss_count - 3 * PANEL:.0f}.",
    )
