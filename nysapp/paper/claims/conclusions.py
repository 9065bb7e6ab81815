"""Claims that sum up several error plots: section 8."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nysapp.paper.claims.accuracy import SAME_ORDER, orders, without_offsets
from nysapp.paper.claims.verdict import ABOUT, DIGITS, EXACT, Claim, at_most, compare
from nysapp.paper.experiments import GAUSS, HIGH, KRESS, LOW, MEDIUM, MODEL, TORUS, WAVES, Results

_BUT_HIGH = (MODEL, LOW, MEDIUM, TORUS)
_PERIODIC = (*_BUT_HIGH, HIGH)
_BOUND = replace(EXACT, form=".1f")


def claims(results: Results) -> Iterator[Claim]:
    yield from orders(results, "§8", LOW, "at ω = 2.8")
    yield from _floors(results)
    yield from _alpert(results)
    yield from _panels(results)


def _floors(results: Results) -> Iterator[Claim]:
    yield compare(
        "§8",
        "Digits at which Kress levels off: 1D, ω = 2.8, 28, 280",
        (13, 15),
        [results.sweep(problem, KRESS).best_digits for problem in (MODEL, *WAVES)],
        DIGITS,
    )
    yield compare(
        "§8",
        "Digits at which Kapur–Rokhlin 10 and Alpert 10 level off, ω = 2.8",
        12,
        [results.sweep(LOW, scheme).best_digits for scheme in SAME_ORDER[-1]],
        DIGITS,
        without_offsets(results, "alpert-10", (LOW,))
        + " Kapur–Rokhlin has no auxiliary nodes, and we have not established what limits it in "
        "the paper.",
    )
    yield compare(
        "§8",
        "Digits at which modified Gaussian levels off, ω = 2.8, 28",
        (11, 12),
        [results.sweep(problem, GAUSS).best_digits for problem in (LOW, MEDIUM)],
        DIGITS,
        without_offsets(results, GAUSS, (LOW, MEDIUM)) + " Our rules are also not the paper's.",
    )


def _alpert(results: Results) -> Iterator[Claim]:
    pairs = [
        (results.sweep(problem, poor), results.sweep(problem, good))
        for problem in _PERIODIC
        for poor, good in SAME_ORDER
    ]
    yield compare(
        "§8",
        "Digits that Alpert gains on Kapur–Rokhlin at equal N, each order and periodic problem",
        (2, 8),
        [np.median(good.digits_over(poor)) for poor, good in pairs],
        DIGITS,
    )
    ratios = np.array(
        [
            [results.sweep(p, poor).n_ratio(results.sweep(p, good)) for p in _BUT_HIGH]
            for poor, good in SAME_ORDER
        ]
    )
    medians = ", ".join(f"{each:.1f}" for each in np.median(ratios, axis=1))
    yield compare(
        "§8",
        "N that Kapur–Rokhlin needs over Alpert's, each order and periodic problem",
        (6, 10),
        ratios.ravel(),
        ABOUT,
        f"The medians for orders 2, 6, 10 are {medians}. We leave out ω = 280, where "
        "Kapur–Rokhlin would need a larger N than we run to match Alpert.",
    )
    gains = {
        problem: results.sweep(problem, "alpert-16").digits_over(
            results.sweep(problem, "alpert-10")
        )
        for problem in _PERIODIC
    }
    usual = np.median(np.concatenate([gains[each] for each in _BUT_HIGH]))
    claim = "Digits that Alpert 16 usually gains on Alpert 10 (median, all but ω = 280)"
    yield compare("§8", claim, at_most(1), usual, _BOUND)
    yield compare("§8", "The most that it gains at ω = 280", 3, gains[HIGH].max(), DIGITS)


def _panels(results: Results) -> Iterator[Claim]:
    for problems, names, paper in (
        ((MODEL, LOW), "1D, ω = 2.8", (1.5, 2)),
        ((MEDIUM, HIGH), "ω = 28, 280", (1, 1)),
    ):
        yield compare(
            "§8",
            f"N that modified Gaussian needs over Alpert 10's: {names}",
            paper,
            [results.sweep(p, GAUSS).n_ratio(results.sweep(p, "alpert-10")) for p in problems],
            ABOUT,
        )
    for problem in (MEDIUM, HIGH):
        n = 15 * problem.wavelengths_around
        yield compare(
            "§8",
            "Digits of Alpert 10 and modified Gaussian at 15 points per wavelength, "
            f"ω = {problem.wavenumber:g}",
            10,
            [results.sweep(problem, scheme).digits_at(n) for scheme in ("alpert-10", GAUSS)],
            DIGITS,
        )
