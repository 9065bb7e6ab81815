"""The library against the NumPy baseline."""

import sys
import time

import baseline
import numpy as np

import nysapp as ny
from nysapp.arrays import relative_error

STARFISH = ny.curves.starfish()
NINE = [
    *(f"kapur-rokhlin-{order}" for order in (2, 6, 10)),
    *(f"alpert-{order}" for order in (2, 6, 10, 16)),
    "modified-gauss",
    "kress",
]


def timed(work, repeats):
    """The best of several runs, and the result."""
    times = []
    for _ in range(repeats):
        time.sleep(0.15)  # lets the BLAS threads of the last run stop spinning
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def compare(work, theirs, ours, check, repeats=3):
    (slow, expected), (fast, found) = timed(theirs, repeats), timed(ours, 2 * repeats + 1)
    figures = f"{slow:.3g} s | {fast:.3g} s | {slow / fast:.0f}×"
    print(f"| {work} | {figures} | {check(found, expected)} |", flush=True)


def differ(found, expected):
    return f"differ by {relative_error(found, expected):.0e}"


def dense():
    print("| Work | Baseline | nysapp | Ratio | Check |\n" + "| --- " * 5 + "|")
    high, middle = ny.PointSources(STARFISH, 280), ny.PointSources(STARFISH, 28)
    for name in ("kress", "alpert-16"):
        what = high, name, 1000
        compare(
            f"Matrix, {name}",
            lambda w=what: baseline.system_matrix(*w), lambda w=what: ny.system_matrix(*w), differ,
        )  # fmt: skip
        compare(
            f"Solve, {name}",
            lambda w=what: baseline.solve(*w), lambda w=what: ny.solve(*w).density, differ,
        )  # fmt: skip

    sizes = [40, 80, 160, 320, 640, 1280]
    cases = [(middle, name, n) for name in NINE for n in sizes]
    compare(
        "Error curves",
        lambda: [baseline.error(*case[:2], baseline.solve(*case)) for case in cases],
        lambda: ny.convergence(middle, NINE, sizes)["error"],
        lambda found, expected: f"least error {min(found):.0e}; baseline {min(expected):.0e}",
        repeats=1,
    )  # fmt: skip

    solution = ny.solve(middle, "kress", 320)
    grid = np.stack(np.meshgrid(*[np.linspace(-1, 1, 400)] * 2), axis=-1)

    def field_errors(found, expected):
        outside = np.isfinite(found)
        errors = [
            relative_error(each[outside], middle.exact(grid[outside])) for each in (found, expected)
        ]
        return "max error {:.0e}; baseline {:.0e}".format(*errors)

    compare(
        "Field on a grid",
        lambda: baseline.field(middle, "kress", solution.density, grid),
        lambda: solution.field(grid),
        field_errors, repeats=1,
    )  # fmt: skip


def materials():
    print("\n| Work | Baseline | nysapp | Ratio | Check |\n" + "| --- " * 5 + "|")
    for material in (ny.Hard(), ny.Penetrable(1.5)):
        problem = ny.Scattering(STARFISH, 140, material=material)
        compare(
            f"Solve, {material.adjective}",
            lambda p=problem: baseline.muller_solve(p, 1000),
            lambda p=problem: ny.solve(p, "kress", 1000).density,
            differ,
        )  # fmt: skip


if __name__ == "__main__":
    for part in sys.argv[1:] or ("dense", "materials"):
        {"dense": dense, "materials": materials}[part]()
