"""Claims about conditioning, GMRES and spectra: section 7.3."""

from collections.abc import Iterator

import numpy as np

from nysapp.arrays import Array
from nysapp.paper.claims.verdict import ABOUT, MANY_STEPS, PRINTED, STEPS, Claim, compare
from nysapp.paper.experiments import ALPERT, GAUSS, KAPUR_ROKHLIN, KRESS, TESTED, Results
from nysapp.quadrature import SCHEMES

_SECOND, _SIXTH, _TENTH = KAPUR_ROKHLIN
_CLEAN = (_SECOND, *ALPERT, KRESS)
TABLE_2 = dict.fromkeys(_CLEAN, (3.52, 14)) | {
    GAUSS: (3.95, 14),
    _SIXTH: (3.68, 22),
    _TENTH: (169, 206),
}
_NEAR = 0.05


def claims(results: Results) -> Iterator[Claim]:
    yield from _table(results)
    yield from _spectra(results)


def _table(results: Results) -> Iterator[Claim]:
    groups: dict[str, tuple[str, ...]] = {"Kapur–Rokhlin 2, every Alpert and Kress": _CLEAN}
    groups |= {SCHEMES[name].label: (name,) for name in (GAUSS, _SIXTH, _TENTH)}
    for label, names in groups.items():
        condition, steps = TABLE_2[names[0]]
        conditions = [results.conditions[name] for name in names]
        yield compare("§7.3", f"Condition number: {label}", condition, conditions, PRINTED)
        counts = [results.gmres[name].steps for name in names]
        tolerance = MANY_STEPS if names == (_TENTH,) else STEPS
        yield compare("§7.3", f"GMRES steps: {label}", steps, counts, tolerance)
    slowdown = results.gmres[_TENTH].steps / results.gmres[KRESS].steps
    yield compare("§7.3", "Kapur–Rokhlin 10's GMRES steps over Kress's", 15, slowdown, ABOUT)


def _densest(values: Array) -> complex:
    return values[(np.abs(values[:, None] - values) < _NEAR).sum(axis=1).argmax()]


def _spectra(results: Results) -> Iterator[Claim]:
    spectra = results.eigenvalues
    true, polluted = spectra[KRESS], spectra[_TENTH]

    def beyond(values: Array, times: float) -> Array:
        """Which lie farther from ½ than that many times the operator's farthest."""
        return np.abs(values - 0.5) > times * np.abs(true - 0.5).max()

    drift = max(abs(_densest(values) - 0.5) for values in spectra.values())
    yield Claim(
        "§7.3",
        "Every spectrum clusters at ½: the farthest that a densest point lies from it",
        "near ½",
        f"{drift:.3f}",
        bool(drift < 2 * _NEAR),
        f"under {2 * _NEAR:g}",
    )
    strays = {name: count for name in TESTED if (count := beyond(spectra[name], 1.01).sum())}
    yield Claim(
        "§7.3",
        "Schemes with eigenvalues farther from ½ than any of the operator's",
        "Kapur–Rokhlin 6 and 10",
        ", ".join(f"{SCHEMES[name].label} ({count})" for name, count in strays.items()),
        set(strays) == {_SIXTH, _TENTH},
        "exact",
    )
    far = polluted[beyond(polluted, 2)]
    yield compare(
        "§7.3",
        "Kapur–Rokhlin 10's eigenvalues far beyond the true spectrum (over twice as far from ½)",
        200,
        len(far),
        ABOUT,
        "The paper sets no threshold, and the count depends on it: "
        f"{beyond(polluted, 5).sum()} lie over five times as far.",
    )
    left, right = np.sum(far.real < 0), np.sum(far.real > 0)
    yield Claim(
        "§7.3",
        "Where those far eigenvalues lie",
        "both sides of the origin",
        f"{left} left, {right} right",
        bool(left and right),
        "exact",
    )
    values, flips = results.alternation
    share = np.median(flips[beyond(values, 2)])
    yield Claim(
        "§7.3",
        "Their eigenvectors alternate: the median share of steps with a change of sign",
        "typically",
        f"{share:.0%}",
        bool(share > 0.5),
        "over 50%",
    )
    smallest, least_true = np.abs(polluted).min(), np.abs(true).min()
    yield Claim(
        "§7.3",
        "A spurious eigenvalue lies near the origin: the smallest magnitude",
        "near 0",
        f"{smallest:.2f}",
        bool(smallest < least_true / 2),
        f"under half the operator's {least_true:.2f}",
        f"The paper counts one; we find {np.sum(np.abs(polluted) < 1.001 * smallest)} "
        "of that magnitude.",
    )
