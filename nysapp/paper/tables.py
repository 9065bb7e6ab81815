"""The data behind every figure and table, by file name. Only the shaded views of the 3D bodies have
none."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial

import numpy as np
import pandas as pd

from nysapp.arrays import Array
from nysapp.geometry.mesh import Panels
from nysapp.paper.claims import judge
from nysapp.paper.claims.iteration import TABLE_2
from nysapp.paper.experiments import (
    GAUSS,
    KRESS,
    MODEL,
    NODES_N,
    SIZES,
    SPHERE,
    TESTED,
    TORUS,
    WAVES,
    Results,
    schemes_for,
)
from nysapp.problems.base import Problem
from nysapp.quadrature import SCHEMES
from nysapp.quadrature.alpert import Alpert


def _schemes(results: Results) -> pd.DataFrame:
    rows = [
        {
            "scheme": name,
            "family": scheme.family,
            "nodes": "panels" if isinstance(scheme.mesh(NODES_N), Panels) else "equispaced",
            "needs_split": scheme.needs_split,
            "fmm_compatible": scheme.fmm_compatible,
            "in_paper": name in TESTED,
        }
        for name, scheme in SCHEMES.items()
    ]
    return pd.DataFrame(rows)


def _points(parts: dict[str, Array], x: str, y: str) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame({"part": part, x: points.real, y: points.imag})
        for part, points in parts.items()
    )


def _nodes(results: Results) -> pd.DataFrame:
    equispaced, panels = results.layouts[KRESS], results.layouts[GAUSS]
    parts = {
        "curve": equispaced.outline,
        "equispaced node": equispaced.nodes,
        "panel node": panels.nodes,
        "panel tick": panels.ticks.ravel(),  # two rows to a stroke
        "source": equispaced.sources,
        "test point": equispaced.test_points,
    }
    return _points(parts, "x", "y")


def _alpert_rule(results: Results) -> pd.DataFrame:
    """Order 10 on [0, 1], in place of a trapezoid rule of 20 points."""
    scheme, steps = Alpert(10), 19
    nodes, weights = scheme.rule
    kept = np.arange(scheme.window, steps - scheme.window + 1)
    dropped = np.setdiff1d(np.arange(steps + 1), kept)
    parts = {
        "correction": (np.r_[nodes, steps - nodes], np.tile(weights, 2)),
        "kept": (kept, np.ones(len(kept))),
        "dropped": (dropped, np.zeros(len(dropped))),
    }
    return pd.concat(
        pd.DataFrame({"part": part, "x": x / steps, "weight": w / steps})
        for part, (x, w) in parts.items()
    ).sort_values("x")


def _errors(problem: Problem, results: Results) -> pd.DataFrame:
    rows = [
        (scheme, n, point.accuracy.error)
        for scheme in schemes_for(problem)
        for n in SIZES[problem]
        if (point := results.points.get((problem, scheme, n)))
    ]
    return pd.DataFrame(rows, columns=["scheme", "n", "error"])


def _control(results: Results) -> pd.DataFrame:
    rows = [
        {
            "wavenumber": wave.wavenumber,
            "scheme": scheme,
            "n": point.n,
            "error_with_offsets": results.points[wave, scheme, point.n].accuracy.error,
            "error_by_subtraction": point.accuracy.error,
        }
        for wave in WAVES
        for (problem, scheme), point in results.subtracting.items()
        if problem == wave
    ]
    return pd.DataFrame(rows)


def _iterations(results: Results) -> pd.DataFrame:
    rows = [
        {
            "scheme": scheme,
            "condition": results.conditions[scheme],
            "condition_in_paper": TABLE_2[scheme][0],
            "steps": results.gmres[scheme].steps,
            "steps_in_paper": TABLE_2[scheme][1],
        }
        for scheme in TESTED
    ]
    return pd.DataFrame(rows)


def _eigenvalues(results: Results) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame(
            {
                "scheme": scheme,
                "rank": np.arange(1, len(values) + 1),
                "real": values.real,
                "imag": values.imag,
            }
        )
        for scheme, values in results.eigenvalues.items()
    )


def _bodies(results: Results) -> pd.DataFrame:
    def in_half_plane(points: Array) -> Array:
        return np.hypot(points[:, 0], points[:, 1]) + 1j * points[:, 2]

    tables = []
    for body in (SPHERE, TORUS):
        parts = {
            "curve": body.curve.outline(),
            "charge": in_half_plane(body.charges),
            "test point": in_half_plane(body.test_points),
        }
        tables.append(_points(parts, "r", "z").assign(body=body.surface))
    return pd.concat(tables)[["body", "part", "r", "z"]]


TABLES: dict[str, Callable[[Results], pd.DataFrame]] = {
    "table-1-schemes.csv": _schemes,
    "figure-1-nodes.csv": _nodes,
    "figure-2-alpert-rule.csv": _alpert_rule,
    "figure-3-model.csv": partial(_errors, MODEL),
    **{
        f"figure-4{letter}-helmholtz-{wave.wavenumber:g}.csv": partial(_errors, wave)
        for letter, wave in zip("abc", WAVES, strict=True)
    },
    "control-offsets.csv": _control,
    "table-2-gmres.csv": _iterations,
    "figure-5-eigenvalues.csv": _eigenvalues,
    "figure-6-bodies.csv": _bodies,
    "figure-7a-sphere.csv": partial(_errors, SPHERE),
    "figure-7b-torus.csv": partial(_errors, TORUS),
    "claims.csv": lambda results: pd.DataFrame(map(asdict, judge(results))),
}
