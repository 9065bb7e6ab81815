"""The fast direct solver against the others. `python benchmarks/fast.py crossover` adds the
measurements behind solver="auto"."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
from library import STARFISH, timed

import nysapp as ny
from nysapp.solvers.workspace import Workspace

RUN = """
import resource, time, nysapp as ny
problem = ny.PointSources(ny.curves.starfish(), {wavenumber})
ny.solve(problem, "alpert-10", 600, "{solver}")
start = time.perf_counter()
solution = ny.solve(problem, "alpert-10", {n}, "{solver}")
print(time.perf_counter() - start, solution.error, resource.getrusage(0).ru_maxrss / 2**20)
"""


def alone(solver, n, wavenumber=28):
    """In a process of its own, for an honest peak of memory."""
    script = RUN.format(solver=solver, n=n, wavenumber=wavenumber)
    seconds, error, gigabytes = map(
        float, subprocess.check_output([sys.executable, "-c", script]).split()
    )
    return seconds, f"{seconds:.3g} s, {error:.0e}, {gigabytes:.2f} GB"


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def against_other_solvers():
    row("Work", "Compared with", "Theirs", "fast-direct", "Ratio")
    row(*["---"] * 5)
    for work, other, case in [
        ("N = 5000", "direct", (5000,)),
        ("ω = 280, N = 20,000", "fmm", (20_000, 280)),
        ("N = 100,000", "fmm", (100_000,)),
    ]:
        theirs, ours = alone(other, *case), alone("fast-direct", *case)
        row(work, other, theirs[1], ours[1], f"{theirs[0] / ours[0]:.1f}× faster")
    million = alone("fast-direct", 10**6)
    ratio = f"{million[0] / ours[0]:.1f}× the time"
    row("N = 1,000,000", "N = 100,000", ours[1], million[1], ratio)

    problem, kept = ny.Scattering(STARFISH, 28), Workspace(factor_bytes=4e9)
    ny.solve(problem, "alpert-10", 600, "fast-direct")
    first, further = (
        timed(lambda p=p: ny.solve(p, "alpert-10", 100_000, "fast-direct", workspace=kept), k)[0]
        for p, k in ((problem, 1), (replace(problem, angle=1), 5))
    )
    ratio = f"1/{first / further:.0f}"
    row("A further direction", "the first", f"{first:.3g} s", f"{further:.3g} s", ratio)

    case, angles = (ny.Scattering(STARFISH, 280), "kress", 1000), np.radians(np.arange(360))
    one = timed(lambda: ny.solve(*case), 9)[0]
    every = timed(lambda: ny.far_field_matrix(*case, angles, angles), 9)[0]
    ratio = f"{every / one:.1f}× the time"
    row("360 × 360 far fields, dense", "one solve", f"{one:.3g} s", f"{every:.3g} s", ratio)


def crossover():
    """The dense time over the fast one."""
    densities = (6, 12, 24, 100)
    row("N", *(f"{each} points/λ" for each in densities))
    row(*["---"] * 5)
    for n in (1000, 2000, 3000, 6000):
        cells = []
        for density in densities:
            problem = ny.PointSources(STARFISH, 2 * np.pi * n / density / STARFISH.perimeter)
            dense, fast = (
                timed(lambda p=problem, n=n, s=s: ny.solve(p, "alpert-10", n, s), 1 + (n < 4000))[0]
                for s in ("direct", "fast-direct")
            )
            cells.append(f"{dense / fast:.1f}×")
        row(f"{n:,}", *cells)


if __name__ == "__main__":
    crossover() if "crossover" in sys.argv else against_other_solvers()
