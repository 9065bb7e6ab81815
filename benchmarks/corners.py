"""A coast of 200 vertices at ω = 10: compressed corners, against the latest release's best.

Each solve has a process of its own, so that no compression is kept from the one before. The time
includes the choice of the mesh, and the error is measured afterwards.
"""

import json
import subprocess
import sys

import numpy as np
from harness import RELEASE, release_folder
from independent import coast

import nysapp as ny
from nysapp.arrays import relative_error

RUNS, ANGLES = 3, np.linspace(0, 2 * np.pi, 50)
PROGRAM = """
import json, sys, time
import nysapp as ny
vertices, angles, scheme, tolerance = json.load(sys.stdin)
ny.solve(ny.Scattering(ny.curves.square(), 3), scheme, 640, "fast-direct")  # loads the kernels
problem = ny.Scattering(ny.curves.polygon(vertices), 10)
start = time.perf_counter()
solution = ny.solve(problem, scheme, tolerance=tolerance)
seconds = time.perf_counter() - start
far = solution.far_field(angles)
print(json.dumps([seconds, solution.n, far.real.tolist(), far.imag.tolist()]))
"""


def solved(scheme, tolerance, **where):
    case = json.dumps([coast(200).tolist(), ANGLES.tolist(), scheme, tolerance])
    printed = subprocess.check_output([sys.executable, "-c", PROGRAM], input=case.encode(), **where)
    seconds, n, real, imaginary = json.loads(printed)
    return seconds, n, np.array(real) + 1j * np.array(imaginary)


if __name__ == "__main__":
    with release_folder() as there:
        runs = [(solved("helsing", 1e-8, **there), solved("rcip", 1e-12)) for _ in range(RUNS)]
    finer = ny.solve(ny.Scattering(ny.curves.polygon(coast(200)), 10), "rcip", 28_000)
    then, now = (min(each, key=lambda run: run[0]) for each in zip(*runs, strict=True))
    print("| Solved by | N | Error | Time | Ratio |\n" + "| --- " * 5 + "|")
    names = f"`helsing` to 1e-8, in {RELEASE}", "`rcip` to 1e-12"
    for name, (seconds, n, far) in zip(names, (then, now), strict=True):
        error = relative_error(far, finer.far_field(ANGLES))
        print(f"| {name} | {n:,} | {error:.0e} | {seconds:.2g} s | {seconds / then[0]:.2f} |")
