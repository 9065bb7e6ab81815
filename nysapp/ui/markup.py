"""Small pieces of HTML. Templates escape whatever is not already markup, so text stays text."""

from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader
from latex2mathml.converter import convert
from markupsafe import Markup

from nysapp.assets import ASSETS
from nysapp.quadrature import SCHEMES
from nysapp.style import style

templates = Environment(
    loader=FileSystemLoader(ASSETS),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
templates.globals.update(schemes=SCHEMES, style=style)


def piece(name: str, *arguments: Any, **options: Any) -> Markup:
    """Call a macro of assets/pieces.html."""
    return getattr(templates.get_template("pieces.html").module, name)(*arguments, **options)


@cache
def formula(latex: str) -> Markup:
    """Our own LaTeX as MathML, which browsers typeset with no script or web font."""
    return Markup(convert(latex))
