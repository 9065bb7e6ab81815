"""What the reports share: figures for print, inline in one HTML file, and a folder to write to."""

import base64
import io
from collections.abc import Callable, Mapping
from typing import Any

import jinja2
import matplotlib.style
from matplotlib.figure import Figure

from nysapp import __version__
from nysapp.assets import ASSETS
from nysapp.export.figure import draw
from nysapp.plot.style import colours, style

INK, MUTED, FAINT = (getattr(colours("light"), name) for name in ("ink", "muted", "faint"))
WIDTH = 11.0  # inches; the same for all, so that type is the same size throughout the report
_LOOK = {
    "font.size": 11.5,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.titlesize": 12,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "grid.color": FAINT,
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "svg.hashsalt": "nysapp",  # equal data give equal files
}


def inline(make: Callable[..., Figure], *arguments: Any) -> str:
    """The figure as a data URL of SVG, whatever the user's own Matplotlib settings."""
    buffer = io.BytesIO()
    with matplotlib.style.context(["default", _LOOK]):
        make(*arguments).savefig(buffer, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()


def laid_out(pictures: Mapping[str, Any], height: float, columns: int = 1) -> Figure:
    """The pictures under their titles, with one legend."""
    figure, handles = Figure(figsize=(WIDTH, height), layout="constrained"), dict[str, Any]()
    panes = figure.subplots(len(pictures) // columns, columns, squeeze=False).ravel()
    for axes, (title, each) in zip(panes, pictures.items(), strict=True):
        handles |= draw(each, axes)
        axes.set_title(title)
    place = {"loc": "outside lower center", "ncols": 5} if columns > 1 else {"loc": "outside right"}
    legend = figure.legend(handles.values(), handles.keys(), handlelength=3.2, **place)
    for text in legend.get_texts():
        text.set_parse_math(False)  # a scheme's label may have dollar signs
    return figure


def html(template: str, **values: Any) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(power=_power, unbroken=_unbroken)
    return templates.get_template(template).render(version=__version__, style=style, **values)


def _unbroken(text: str) -> str:
    """Keeps "ω = 28" and "≤ 1" on one line."""
    return text.replace(" = ", "\u00a0=\u00a0").replace("≤ ", "≤\u00a0")


def _power(value: float) -> str:
    return f"{value:.1e}".replace("e-0", "e-").replace("-", "−")
