"""The report as one HTML file that needs no other, and the claims as a Markdown table."""

from collections.abc import Mapping

import pandas as pd

from nysapp.export import report
from nysapp.paper import figures, sweep
from nysapp.paper.claims import Claim
from nysapp.paper.experiments import NODES_N, SPECTRUM_N, SPHERE, WAVES, Results
from nysapp.quadrature import SCHEMES


def html(results: Results, data: Mapping[str, pd.DataFrame], claims: list[Claim]) -> str:
    return report.html(
        "report.html",
        claims=claims,
        pictures=_pictures(results, data),
        rows={name: table.to_dict("records") for name, table in data.items()},
        schemes=SCHEMES,
        sweep=sweep,
        waves=WAVES,
        modes=SPHERE.modes,
        nodes_n=NODES_N,
        spectrum_n=SPECTRUM_N,
    )


def markdown(claims: list[Claim]) -> str:
    rows = [("Section", "Claim", "Paper", "Measured", "Tolerance", "Verdict", "Note"), ("---",) * 7]
    for each in claims:
        verdict = each.verdict if each.agrees else f"**{each.verdict}**"
        rows.append(
            (each.where, each.claim, each.paper, each.measured, each.tolerance, verdict, each.note)
        )
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _pictures(results: Results, data: Mapping[str, pd.DataFrame]) -> dict[str, tuple[str, str]]:
    """By the figure's number: the name of its data file, and the picture as a data URL."""
    drawings: dict[str, tuple] = {
        "1": (figures.nodes, results.layouts),
        "2": (figures.alpert_rule,),
        "3": (figures.errors,),
        **{
            f"4{letter}": (figures.errors, wave.points_per_wavelength(1))
            for letter, wave in zip("abc", WAVES, strict=True)
        },
        "5a": (figures.magnitudes,),
        "5b, c": (figures.plane,),
        "6": (figures.bodies, results.surfaces),
        "7a": (figures.errors,),
        "7b": (figures.errors,),
    }
    pictures = {}
    for number, (draw, *extras) in drawings.items():
        starts = (f"figure-{number}-", f"figure-{number[0]}-")  # the parts of 5 share one file
        name = next(name for name in data if name.startswith(starts))
        pictures[number] = name, report.inline(draw, data[name], *extras)
    return pictures
