"""Claims about the error plots: sections 7.1, 7.2 and 7.4."""

from collections.abc import Iterator

import numpy as np

from nysapp.paper.claims.verdict import (
    ABOUT,
    DIGITS,
    EXACT,
    MAGNITUDE,
    ORDER,
    PRINTED,
    PROVEN_ORDER,
    Claim,
    at_most,
    compare,
)
from nysapp.paper.experiments import (
    ALPERT,
    CONTROL_N,
    GAUSS,
    HIGH,
    KAPUR_ROKHLIN,
    KRESS,
    MODEL,
    MODEL_N,
    SPHERE,
    TESTED,
    TORUS,
    WAVES,
    Results,
)
from nysapp.paper.sweep import FITTED
from nysapp.problems.base import Problem
from nysapp.problems.helmholtz import PointSources
from nysapp.quadrature import SCHEMES
from nysapp.studies.convergence import observed_order

SAME_ORDER = tuple(zip(KAPUR_ROKHLIN, ALPERT, strict=False))


def claims(results: Results) -> Iterator[Claim]:
    yield from _model_operator(results)
    yield from _model_errors(results)
    yield from _helmholtz(results)
    yield from _axisymmetric(results)


def orders(results: Results, where: str, problem: Problem, name: str) -> Iterator[Claim]:
    for family, schemes in (("Kapur–Rokhlin", KAPUR_ROKHLIN), ("Alpert", ALPERT[:3])):
        yield compare(
            where,
            f"Order of convergence of {family} 2, 6, 10, {name}",
            [2, 6, 10],
            [results.sweep(problem, scheme).order for scheme in schemes],
            PROVEN_ORDER,
        )


def without_offsets(results: Results, scheme: str, problems: tuple[PointSources, ...]) -> str:
    """What the control run says about a scheme's floor."""
    label = SCHEMES[scheme].label
    found = ", ".join(
        f"{results.subtracting[problem, scheme].accuracy.digits:.1f} digits at "
        f"ω = {problem.wavenumber:g} (N = {CONTROL_N[problem]})"
        for problem in problems
    )
    return f"With x − y formed by subtraction and not from offsets, {label} gives {found}."


def _model_operator(results: Results) -> Iterator[Claim]:
    stated = -np.pi * np.concatenate([[np.log(2)], 1 / (2 * (np.arange(2, MODEL_N + 1) // 2))])
    gap = np.abs(np.sort_complex(results.model_eigenvalues) - 1 - stated)
    yield compare(
        "§7.1",
        f"Eigenvalues −π log 2 and −π/2n: Kress's at N = {MODEL_N} that miss by over 1e−12",
        0,
        np.sum(gap > 1e-12),
        EXACT,
    )
    yield compare("§7.1", "Condition number in 1D", 5.5, results.model_condition, PRINTED)
    largest = np.abs(results.model_profile.values).max()
    yield compare("§7.1", "Largest value of the 1D solution", 6.1, largest, PRINTED)


def _model_errors(results: Results) -> Iterator[Claim]:
    sweeps = {scheme: results.sweep(MODEL, scheme) for scheme in TESTED}
    yield from orders(results, "§7.1", MODEL, "in 1D")
    yield compare(
        "§7.1",
        "Kapur–Rokhlin's error over Alpert's, orders 2, 6, 10",
        (1e2, 1e5),
        [10 ** np.median(sweeps[good].digits_over(sweeps[poor])) for poor, good in SAME_ORDER],
        MAGNITUDE,
    )

    # A sweep that starts below a level needs at most its first N.
    needs = {
        scheme: np.fmax([sweep.n_for(10.0**-digits) for digits in range(2, 13)], sweep.sizes[0])
        for scheme, sweep in sweeps.items()
    }
    best_four = (*ALPERT[1:], KRESS)
    yield compare(
        "§7.1",
        "Kress is the most efficient: its N over the best other's, for 2 to 12 digits",
        at_most(1),
        needs[KRESS] / np.min([needs[scheme] for scheme in TESTED if scheme != KRESS], axis=0),
        ABOUT,
    )
    yield compare(
        "§7.1",
        "Alpert 6, 10 and 16 come next: their largest N over the best of the rest",
        at_most(1),
        np.max([needs[scheme] for scheme in ALPERT[1:]], axis=0)
        / np.min([needs[scheme] for scheme in TESTED if scheme not in best_four], axis=0),
        ABOUT,
    )

    reference = (
        "We measure against the exact series, and the paper against Kress at N = 2560. "
        "We have not established what sets its floor."
    )
    yield compare(
        "§7.1",
        "Digits at which Alpert 6, 10, 16 and Kress level off",
        13,
        [sweeps[scheme].best_digits for scheme in best_four],
        DIGITS,
        reference,
    )
    growth = [sweeps[scheme].errors[-1] / sweeps[scheme].errors.min() for scheme in best_four]
    yield Claim(
        "§7.1",
        "Their errors then grow again: the last over the smallest",
        "visible growth",
        ", ".join(f"{each:.1f}" for each in growth),
        bool(np.median(growth) >= 2),
        "a median of 2 or more",
    )
    yield compare(
        "§7.1",
        "N that modified Gaussian needs over Alpert 6's",
        2,
        sweeps[GAUSS].n_ratio(sweeps["alpert-6"]),
        ABOUT,
    )
    claim = "Digits at which modified Gaussian levels off"
    yield compare("§7.1", claim, 11, sweeps[GAUSS].best_digits, DIGITS, reference)


def _helmholtz(results: Results) -> Iterator[Claim]:
    across = [problem.wavelengths_across or 0 for problem in WAVES]
    claim = "Wavelengths across the starfish at ω = 2.8, 28, 280"
    yield compare("§7.2", claim, [0.5, 5, 50], across, ABOUT)
    around = HIGH.wavelengths_around
    yield compare("§7.2", "Wavelengths around it at ω = 280", 165, around, ABOUT)
    yield compare(
        "§7.2",
        "Digits by which Kress's floor beats the best other's, ω = 2.8, 28, 280",
        (2, 3),
        [
            results.sweep(problem, KRESS).best_digits
            - max(results.sweep(problem, scheme).best_digits for scheme in TESTED[:-1])
            for problem in WAVES
        ],
        DIGITS,
        "Our kernels take offsets, which removes the other schemes' round-off floor. "
        + without_offsets(results, "alpert-16", WAVES),
    )
    kress = results.sweep(HIGH, KRESS)
    converged = kress.n_for(10 * kress.errors.min())
    yield compare(
        "§7.2",
        "N, and points per wavelength, at which Kress is within a digit of its floor, ω = 280",
        [1000, 6],
        [converged, converged / around],
        ABOUT,
    )
    digits = {scheme: results.sweep(HIGH, scheme).digits_at(10 * around) for scheme in TESTED}
    yield compare(
        "§7.2",
        "Digits of Alpert 16 at 10 points per wavelength, ω = 280",
        10,
        digits["alpert-16"],
        DIGITS,
        without_offsets(results, "alpert-16", (HIGH,)),
    )
    pair = [digits["alpert-10"], digits[GAUSS]]
    yield compare("§7.2", "Digits of Alpert 10 and modified Gaussian there", 8, pair, DIGITS)
    best = max(digits[scheme] for scheme in (*KAPUR_ROKHLIN, *ALPERT[:2]))
    yield Claim(
        "§7.2",
        "Digits of the best remaining scheme there",
        "not competitive",
        f"{best:.1f}",
        best < min(pair) - 1,
        "over 1 digit behind both",
    )


def _axisymmetric(results: Results) -> Iterator[Claim]:
    sizes = list(results.smooth_errors)[-FITTED:]
    smooth = observed_order(sizes, [results.smooth_errors[n] for n in sizes])
    yield compare(
        "§7.4",
        "Order of the periodic schemes on the sphere (median of the seven)",
        3,
        np.median([results.sweep(SPHERE, scheme).order for scheme in (*KAPUR_ROKHLIN, *ALPERT)]),
        ORDER,
        "Our nodes sit half a step off the poles. That rule alone, applied to a unit density at "
        f"the test points, has order {smooth:.1f}, which no correction at the diagonal can raise. "
        "The paper's text does not say how it treats the poles.",
    )
    gauss = results.sweep(SPHERE, GAUSS)
    yield compare(
        "§7.4",
        "Digits of modified Gaussian on the sphere at N = 100",
        12,
        gauss.digits_at(100),
        DIGITS,
        f"A full 12 digits take N = {gauss.n_for(1e-12):.0f}.",
    )
    *alperts, panels = map(results.uncorrected_sweep, (*ALPERT[1:], GAUSS))
    uncorrected = ", ".join(f"{panels.n_ratio(each):.2f}" for each in alperts)
    yield compare(
        "§7.4",
        "N that modified Gaussian needs on the torus over that of Alpert 6, 10, 16",
        (1.5, 2),
        [results.sweep(TORUS, GAUSS).n_ratio(results.sweep(TORUS, name)) for name in ALPERT[1:]],
        ABOUT,
        "The paper's text does not specify the torus, the charges or the test points. "
        f"With no correction for test points near the surface, the ratios are {uncorrected}.",
    )
