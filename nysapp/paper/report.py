"""The report as one HTML file that needs no other, and the claims as a Markdown table."""

from collections.abc import Mapping
from importlib.metadata import version

import jinja2
import pandas as pd

from nysapp.assets import ASSETS
from nysapp.paper import figures, sweep
from nysapp.paper.claims import Claim
from nysapp.paper.experiments import NODES_N, SPECTRUM_N, SPHERE, WAVES, Results
from nysapp.plot.style import style
from nysapp.quadrature import SCHEMES


def html(results: Results, data: Mapping[str, pd.DataFrame], claims: list[Claim]) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(power=_power, unbroken=_unbroken)
    return templates.get_template("report.html").render(
        version=version("nysapp"),
        claims=claims,
        pictures=_pictures(results, data),
        rows={name: table.to_dict("records") for name, table in data.items()},
        schemes=SCHEMES,
        style=style,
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
        pictures[number] = name, figures.inline(draw, data[name], *extras)
    return pictures


def _unbroken(text: str) -> str:
    """Keeps "ω = 28" and "≤ 1" on one line."""
    return text.replace(" = ", "\u00a0=\u00a0").replace("≤ ", "≤\u00a0")


def _power(value: float) -> str:
    return f"{value:.1e}".replace("e-0", "e-").replace("-", "−")
