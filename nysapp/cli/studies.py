"""nysapp solve, converge, spectrum and advise."""

import math
import re
import warnings
from collections.abc import Iterable
from typing import Annotated, Any

import numpy as np
from typer import Option

import nysapp as ny
from nysapp.cli.options import (
    Json,
    SchedulerAddress,
    SchemeName,
    Size,
    Solver,
    Tolerance,
    split,
)
from nysapp.cli.output import print_json, print_table, print_warnings, progress_bar
from nysapp.compute import jobs
from nysapp.compute.scheduler import Scheduler
from nysapp.errors import check_integer
from nysapp.problems.base import Problem, observables_of
from nysapp.problems.observables import Flow
from nysapp.quadrature.matching import objection, usual_scheme
from nysapp.quadrature.rcip import Rcip
from nysapp.solvers.system import MAX_N
from nysapp.studies import advice
from nysapp.studies.cautions import cautions
from nysapp.studies.convergence import plan, tabulate
from nysapp.studies.readings import far_field_readings
from nysapp.studies.truth import Accuracy
from nysapp.text import parse_number

_MOST_DIGITS = 12


def _complex(value: complex) -> str:
    return f"{value.real:+.12f} {value.imag:+.12f}i"


def _error(accuracy: Accuracy) -> str:
    return f"≤ {accuracy.error:.1e}" if accuracy.at_floor else f"{accuracy.error:.1e}"


def _quantity(solution: ny.Solution, name: str) -> str:
    accuracy = solution.accuracy_of(name)
    text = solution.readings[name].text(_MOST_DIGITS)
    return f"{text}, error {_error(accuracy)}" if accuracy.error else text


def _named(problem: Problem, names: Iterable[str]) -> list[ny.Scheme]:
    """A command has only names, so here each stands for its rule for the problem's singularity."""
    return [ny.scheme_for(name, problem.operator.singularity) for name in names]


def with_defaults(
    problem: Problem, name: str | None, n: int | None, tolerance: float | None
) -> tuple[ny.Scheme, int | None]:
    kernel = problem.operator
    if name is None and kernel.corners and observables_of(problem).find(Flow):
        name = "rcip"  # since nothing else resolves a trailing edge
        if tolerance is None and n is None:
            n = Rcip().resolving_n(kernel, 1e-10)
    if tolerance is None and n is None:
        n = 320
    if name is not None:
        return _named(problem, [name])[0], n
    if tolerance is None:
        return usual_scheme(kernel), n
    name = "helsing" if kernel.singularity == ny.Log() else "modified-gauss"
    return _named(problem, ["rcip" if kernel.has_ends else name])[0], n


def solve(
    problem: Problem,
    scheme: SchemeName = None,
    n: Size = None,
    tolerance: Tolerance = None,
    solver: Solver = "auto",
    json: Json = False,
) -> None:
    """Solve one problem with one scheme, and say how accurate the answer is."""
    rule, n = with_defaults(problem, scheme, n, tolerance)
    with progress_bar("Solving") as progress:
        solution = ny.solve(problem, rule, n, solver, tolerance=tolerance, progress=progress)
        accuracy = solution.accuracy
        n = solution.n
        with warnings.catch_warnings(action="ignore", category=ny.AccuracyWarning):  # told below
            field_error = solution.field_error
            errors = solution.errors
    record: dict[str, Any] = {
        "problem": repr(problem),
        "scheme": rule.name,
        "n": n,
        "tolerance": tolerance,
        "solver": solution.solver,
        "iterations": solution.iterations,
        "compression": solution.compression,
        "seconds": solution.seconds,
        "error": accuracy.error,
        "field_error": field_error,
        "errors": errors,
        "against": accuracy.against,
        "uncertainty": accuracy.uncertainty,
        "verified": accuracy.verified,
        "warnings": solution.warnings,
    }
    steps = f", {solution.iterations} steps" if solution.iterations is not None else ""
    if solution.compression:
        steps += f", compressed to {solution.compression:.0e}"
    anywhere = "up to the boundary" if observables_of(problem).field else "between the nodes"
    rows = [
        ("problem", repr(problem)),
        ("scheme", f"{rule.label}, N = {n}"),
        ("solver", f"{solution.solver}{steps}, {solution.seconds:.3g} s"),
        ("error", f"{_error(accuracy)} in the {problem.quantity}"),
        ("against", accuracy.against),
        ("field error", f"{field_error:.1e} {anywhere}"),
    ]
    if observables_of(problem).far_field:
        degrees = [0, 90, 180, 270]
        values = solution.far_field(np.radians(degrees))
        record["points_per_wavelength"] = density = problem.points_per_wavelength(n)
        record["far_field"] = {"degrees": degrees, "values": values}
        rows.append(("points/wavelength", f"{density:.3g}"))
        readings = far_field_readings(values.tolist(), solution.accuracy_of("far field"))
        for angle, reading in zip(degrees, readings, strict=True):
            rows.append((f"far field at {angle}°", reading.text(_MOST_DIGITS)))
    record |= {re.sub("[ -]", "_", name): value for name, value in solution.quantities.items()}
    for number in observables_of(problem).numbers:  # an array is also there whole
        value: Any = getattr(solution, number.method, None)
        if np.ndim(value):
            record[number.method] = value
    rows += [(name, _quantity(solution, name)) for name in solution.quantities]
    print_json(record) if json else print_table(rows)
    print_warnings(solution.warnings)


def _able_to_take(sizes: list[int], schemes: list[ny.Scheme], problem: Problem) -> list[ny.Scheme]:
    """Few sizes suit every scheme, so those that were not asked for by name may drop out."""
    able = []
    reasons = []
    for scheme in schemes:
        try:
            for n in sizes:
                scheme.check(problem.operator, n)
            able.append(scheme)
        except ny.InputError as error:
            reasons.append(f"Left out: {error}")
    print_warnings(reasons if able else [])
    return able or schemes


def converge(
    problem: Problem,
    scheme: Annotated[
        list[str] | None,
        Option("--scheme", "--schemes", "--compare", help="Repeat, or use commas. Default: all."),
    ] = None,
    n: Annotated[
        list[str] | None,
        Option("--n", "-n", help="Repeat, or use commas. Default: a range that fits the problem."),
    ] = None,
    solver: Solver = "auto",
    scheduler: SchedulerAddress = None,
    json: Json = False,
) -> None:
    """Tabulate error against N for several schemes."""
    usable = [each for each in _named(problem, ny.SCHEMES) if not objection(each, problem.operator)]
    sizes = [check_integer("N", parse_number("N", text), 1, MAX_N) for text in split(n)] or None
    schemes = _named(problem, split(scheme)) or _able_to_take(sizes or [], usable, problem)
    with progress_bar("Solving") as progress, warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always", ny.AccuracyWarning)
        if scheduler:
            systems = plan(problem, schemes, sizes, solver)
            work = [jobs.sweep_point(problem, s.scheme, s.mesh.n, solver) for s in systems]
            with Scheduler.start(address=scheduler) as cluster:
                table = tabulate(cluster.gather(work, progress))
        else:
            table = ny.convergence(problem, schemes, sizes, solver, progress=progress)
    if json:
        print_json({"problem": repr(problem), **table.attrs, "rows": table.to_dict("records")})
    else:
        rows = [
            (
                r.scheme,
                str(r.n),
                *(
                    ("failed", "-")
                    if math.isnan(r.error)
                    else (f"{r.error:.2e}", f"{r.seconds:.3f}")
                ),
            )
            for r in table.itertuples()
        ]
        print_table(rows, list(table.columns))
        floor = table.attrs["uncertainty"]
        print(f"Against {table.attrs['against']}" + (f", good to {floor:.0e}." if floor else "."))
    print_warnings(str(each.message) for each in raised)
    print_warnings(
        "{scheme} failed at N = {n}. {reason}".format(**f) for f in table.attrs["failures"]
    )


def spectrum(
    problem: Problem,
    scheme: SchemeName = None,
    n: Size = None,
    tolerance: Tolerance = None,
    mode: Annotated[int, Option(help="The azimuthal mode, for a 3D problem.")] = 0,
    json: Json = False,
) -> None:
    """Give the eigenvalues, the condition number and the GMRES count."""
    rule, n = with_defaults(problem, scheme, n, tolerance)
    with progress_bar("Finding eigenvalues"):
        found = ny.spectrum(problem, rule, n, mode, tolerance=tolerance)
    n = len(found.eigenvalues) // problem.operator.unknowns
    if json:
        print_json({"problem": repr(problem), "scheme": rule.name, "n": n, **vars(found)})
    else:
        stopped = "" if found.gmres_converged else " (stopped without converging)"
        print_table(
            [
                ("problem", repr(problem)),
                ("matrix", f"{problem.matrix_name} by {rule.label}, N = {n}"),
                ("condition number", f"{found.condition_number:.4g}"),
                ("GMRES steps", f"{found.gmres_iterations}{stopped}"),
                ("largest eigenvalue", _complex(found.eigenvalues[0])),
                ("smallest eigenvalue", _complex(found.eigenvalues[-1])),
            ]
        )
    print_warnings(cautions(problem, n, None))


def advise(
    problem: Problem,
    tolerance: Annotated[float, Option(help="The relative error to reach.")] = 1e-10,
    scheme: Annotated[list[str] | None, Option(help="Repeat, or use commas. Default: all.")] = None,
    max_n: Annotated[int, Option(help="The largest N to try.")] = advice.MAX_N,
    json: Json = False,
) -> None:
    """Rank the schemes by the time they take to reach a tolerance."""
    with progress_bar("Searching") as progress:
        table = ny.advise(
            problem, tolerance, _named(problem, split(scheme)), max_n, progress=progress
        )
    records = table.to_dict("records")
    if json:
        return print_json({"problem": repr(problem), "tolerance": tolerance, "rows": records})
    rows = []
    for row in records:
        steps = row["gmres_iterations"] or "no convergence"
        density = f"{row['points_per_wavelength']:.3g}".replace("nan", "-")
        found = [row["n"], density, f"{row['error']:.1e}", f"{row['seconds']:.3g}", steps]
        needs = ["yes" if row[key] else "no" for key in ("needs_split", "fmm_compatible")]
        scheme_name = row["scheme"] + (f", grading {row['grading']}" if row["grading"] else "")
        figures = map(str, found) if row["reached"] else "-----"
        rows.append([scheme_name, *figures, *needs, row["note"] or row["caution"]])
    headings = "scheme", "N", "points/λ", "error", "seconds", "GMRES", "split?", "FMM?", "note"
    print_table(rows, headings)
