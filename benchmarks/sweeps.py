"""A sweep against a loop of solves, and a drum's modes against a scan for singular matrices."""

import numpy as np
from fast import row
from library import STARFISH, timed
from scipy.linalg import svdvals
from scipy.optimize import minimize_scalar
from scipy.special import jn_zeros

import nysapp as ny

WAVENUMBERS, N = np.linspace(1, 28, 200), 320
SCAN_N, STEP = 128, 0.01  # nodes for 1e-12, and a step within all of the modes' gaps but one


def loop(wavenumbers, errors):
    for each in wavenumbers:
        errors(ny.solve(ny.Scattering(STARFISH, each), "alpert-10", N))


def as_in_a_sweep(solution):
    return solution.error, [solution.accuracy_of(name) for name in solution.quantities]


def sweeps():
    """Each run has wavenumbers of its own, so that none finds a reference ready."""

    def sweep(wavenumbers):
        return ny.sweep(ny.Scattering(STARFISH, 1), "alpert-10", N, wavenumber=wavenumbers)

    loop([2.0], lambda solution: solution.errors)
    first = timed(lambda: sweep(WAVENUMBERS), 1)[0]
    later = timed(lambda: sweep(WAVENUMBERS + 1e-3), 1)[0]
    same = timed(lambda: loop(WAVENUMBERS + 2e-3, as_in_a_sweep), 1)[0]
    whole = timed(lambda: loop(WAVENUMBERS + 3e-3, lambda solution: solution.errors), 1)[0]
    for work, ours, other, theirs in [
        (f"200 wavenumbers, Alpert 10, N = {N}", first, "`solve` and its `errors`", whole),
        ("The same", first, "`solve` and only the sweep's errors", same),
        ("The same, once its processes have started", later, "the same", same),
    ]:
        row(work, f"{other}, {theirs:.2g} s", f"{ours:.2g} s", f"{ours / theirs:.2f}")


def scan(low, high):
    """Each dip of the smallest singular value, refined by Brent's method on its square. The next
    singular value tells a double mode."""
    disc = ny.curves.circle()

    def smallest(wavenumber):
        problem = ny.Dirichlet(disc, 1, ny.Helmholtz(wavenumber))
        return svdvals(ny.system_matrix(problem, "kress", SCAN_N))[::-1]

    grid = np.arange(low, high + STEP, STEP)
    values = np.array([smallest(each)[0] for each in grid])
    found = []
    for k in 1 + np.flatnonzero((values[1:-1] < values[:-2]) & (values[1:-1] < values[2:])):
        at = grid[k]  # Brent's tolerance is relative, so it is given the distance from here
        dip = minimize_scalar(
            lambda step, at=at: smallest(at + step)[0] ** 2, (-STEP, 0, STEP), tol=1e-9
        )
        found += [at + dip.x] * int((smallest(at + dip.x) < 1e-8).sum())
    return np.array(found)


def modes():
    zeros = np.sort([z for m in range(25) for z in jn_zeros(m, 8) for _ in range(1 + (m > 0))])
    zeros = zeros[zeros <= zeros[99]]
    high = zeros[-1] + 0.03

    def told(seconds, found):
        error = np.abs(found[:, None] / zeros - 1).min(axis=1).max()
        return f"{seconds:.2g} s, {len(found)} found, error {error:.0e}"

    ours, found = timed(lambda: ny.drum_modes(ny.curves.circle(), 2, high).wavenumbers, 2)
    theirs, scanned = timed(lambda: scan(2, high), 1)
    work = f"The disc's first {len(zeros)} modes"
    row(work, f"a scan, {told(theirs, scanned)}", told(ours, found), f"{ours / theirs:.2f}")


if __name__ == "__main__":
    row("Work", "Compared with", "nysapp", "Ratio")
    row(*["---"] * 4)
    sweeps()
    modes()
