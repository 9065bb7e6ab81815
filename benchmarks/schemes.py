"""Measure the tables in docs/schemes.md (about five minutes on one core).

    python benchmarks/schemes.py            prints them
    python benchmarks/schemes.py --write    puts them into the page, between its markers

Nothing here is a timing, so the figures differ between machines only by rounding.
"""

import re
import sys
from pathlib import Path

import numpy as np

import nysapp as ny
from nysapp.arrays import as_xy, relative_error
from nysapp.solvers.system import discretise
from nysapp.studies.truth import truth

PAGE = Path(__file__).parents[1] / "docs" / "schemes.md"
STARFISH = ny.curves.starfish()
CORNERED = [ny.curves.square(), ny.curves.l_shape(), ny.curves.teardrop()]
NARROW = {
    "dumbbell": ny.curves.Curve("dumbbell", (-3, -1, 1, 3), (-0.125, 0.37, 0.63, 0.125)),
    "peanut": ny.curves.starfish(2, 0.45 * 0.99 / 1.01),
}
ADAPTIVE = [name for name, scheme in ny.SCHEMES.items() if scheme.adaptive]
TOLERANCE, LIMIT = 1e-10, 3200


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def brief(error):
    return f"{error:.0e}".replace("e-0", "e-").replace("e+00", "")


def least_n(problem, name, measure):
    """The first N, in steps of 10%, at which the measure is within the tolerance."""
    for n in sorted({ny.SCHEMES[name].nearest_n(round(n)) for n in np.geomspace(128, LIMIT, 35)}):
        if measure(ny.solve(problem, name, n)) <= TOLERANCE:
            return n
    return f"> {LIMIT}"


def errors():
    cases = [(2.8, 160), (28, 320), (28, 640), (28, 1280), (280, 1600)]
    rows = []
    for name, scheme in ny.SCHEMES.items():
        found = [ny.solve(ny.PointSources(STARFISH, w), name, n).error for w, n in cases]
        needed = [f"> {LIMIT}"] * 2  # for a low order one solve at the limit settles it
        for column, problem in enumerate(ny.PointSources(STARFISH, w) for w in (28, 280)):
            if (scheme.order or 99) > 10 or ny.solve(problem, name, LIMIT).error <= TOLERANCE:
                needed[column] = least_n(problem, name, lambda solution: solution.error)
        rows.append([f"`{name}`", *map(brief, found), *needed])
    header = [f"ω {w}, N {n}" for w, n in cases]
    return table(["scheme", *header, "N for 1e-10, ω 28", "N for 1e-10, ω 280"], rows)


def costs():
    problem, n, rows = ny.PointSources(STARFISH, 2.8), 640, []
    for name, scheme in ny.SCHEMES.items():
        kernel, mesh = problem.operator, discretise(problem, name, n).mesh
        changed = ny.system_matrix(problem, name, n) != kernel.matrix(mesh) + np.eye(n) / 2
        found, extra = ny.spectrum(problem, name, n), scheme.extra_evaluations(kernel, mesh)
        counts = [f"{changed.sum() / n:.0f}", f"{extra / n:.0f}"]
        rows.append([f"`{name}`", f"{found.condition_number:.3g}", found.gmres_iterations, *counts])
    header = ["condition number", "GMRES steps", "changed entries per row"]
    return table(["scheme", *header, "extra kernel evaluations per row"], rows)


def near_error(solution):
    """Of the field at 1e-6 from the curve."""
    problem, t = solution.problem, np.linspace(0, 2 * np.pi, 200, endpoint=False) + 0.01
    normals = problem.curve.normal(t)
    points = as_xy(problem.curve.point(t) + 1e-6 * normals / np.abs(normals))
    return relative_error(solution.field(points), problem.exact(points))


def gaps():
    rows = []
    for shape, curve in NARROW.items():
        problem = ny.PointSources(curve, 10)
        for name in ADAPTIVE[:2]:  # on a smooth curve, the third is the second
            adapted = ny.solve(problem, name, tolerance=TOLERANCE)
            equal = [least_n(problem, name, measure) for measure in (lambda s: s.error, near_error)]
            found = brief(adapted.error), brief(near_error(adapted))
            rows.append([shape, f"`{name}`", adapted.n, *found, *equal])
    header = ["curve", "scheme", "adaptive N", "its error", "its error near the curve"]
    return table([*header, "equal panels: N for 1e-10", "and near the curve"], rows)


def corner_sources():
    rows = []
    for curve in CORNERED:
        cells = []
        for name in ("modified-gauss", "helsing", "qbx"):
            solution = ny.solve(ny.PointSources(curve, 10), name, 1600, "gmres")
            cells.append(f"{brief(solution.error)} in {solution.iterations} steps")
        rows.append([curve.name, *cells])
    return table(["curve", "`modified-gauss`", "`helsing`", "`qbx`"], rows)


def corner_scattering():
    square, sizes, rows = CORNERED[0], (160, 320, 640, 1280, 2560), []
    reference = truth(ny.Scattering(square, 10))
    names = "kress", "alpert-10", "modified-gauss", "helsing", "qbx", "rcip"
    plain = [(name, 0) for name in names]
    for name, grading in [*plain, *((name, 6) for name in ("kress", "alpert-10", "helsing"))]:
        problem = ny.Scattering(ny.curves.graded(square, grading), 10)
        angles = problem.probes(0)
        least = ny.SCHEMES[name].min_n_for(problem.operator)
        solutions = [ny.solve(problem, name, n) for n in sizes if n >= least]
        found = [relative_error(each.far_field(angles), reference.at(angles)) for each in solutions]
        cells = [""] * (len(sizes) - len(found)) + list(map(brief, found))
        steps = ny.solve(problem, name, sizes[-1], "gmres").iterations
        rows.append([f"`{name}`", grading or "none", *cells, steps])
    return table(["scheme", "grading", *(f"N {n}" for n in sizes), "GMRES steps, N 2560"], rows)


def corner_tolerances():
    rows = []
    for curve in CORNERED:
        problem = ny.Scattering(curve, 10)
        reference, cells = truth(problem), []
        for name in ADAPTIVE:
            solution = ny.solve(problem, name, tolerance=TOLERANCE)
            cells.append(f"N {solution.n}, {brief(reference.measure(solution.interpolant).error)}")
        against = f"N {reference.density.weighted.mesh.n}, {brief(reference.uncertainty)}"
        rows.append([curve.name, *cells, against])
    header = [f"`{name}` to 1e-10" for name in ADAPTIVE]
    return table(["curve", *header, "reference and its uncertainty"], rows)


if __name__ == "__main__":
    for measure in (errors, costs, gaps, corner_sources, corner_scattering, corner_tolerances):
        text, name = measure(), measure.__name__
        print(name, text, sep="\n\n", end="\n\n", flush=True)
        if "--write" in sys.argv:
            marked = rf"(<!-- {name} -->\n).*?(<!-- end -->)"
            page = PAGE.read_text(encoding="utf-8")
            PAGE.write_text(
                re.sub(marked, rf"\1\n{text}\n\n\2", page, flags=re.S), encoding="utf-8"
            )
