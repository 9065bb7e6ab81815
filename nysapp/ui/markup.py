"""Small pieces of HTML, and the style sheet. Templates escape what is not markup already."""

import re
from functools import cache
from typing import Any

import panel as pn
import param
from jinja2 import Environment, FileSystemLoader
from latex2mathml.converter import convert
from markupsafe import Markup
from panel import widgets

from nysapp.assets import ASSETS
from nysapp.plot.style import style
from nysapp.quadrature import SCHEMES
from nysapp.text import brief
from nysapp.ui.address import link

templates = Environment(loader=FileSystemLoader(ASSETS), autoescape=True, auto_reload=False)
templates.trim_blocks = templates.lstrip_blocks = True
templates.globals.update(schemes=SCHEMES, style=style, brief=brief, link=link)
_, *_SECTIONS = re.split(r"/\* == (\S+).*\*/", (ASSETS / "style.css").read_text(encoding="utf-8"))
_CSS = dict(zip(_SECTIONS[::2], _SECTIONS[1::2], strict=True))


def piece(name: str, *arguments: Any, **options: Any) -> str:
    """Call a macro of assets/pieces.html."""
    return str(getattr(templates.get_template("pieces.html").module, name)(*arguments, **options))


@cache
def formula(latex: str) -> Markup:
    """Our own LaTeX as MathML, which browsers typeset with no script or web font."""
    return Markup(convert(latex))


def _with_attributes(kind: type) -> Any:
    """Panel passes a parameter on to Bokeh's property of the same name, and leaves this one out.
    It gives tooltips and roles, and unlike a CSS class it changes with no new layout."""
    return type(kind.__name__, (kind,), {"html_attributes": param.Dict({})})


Column, Html, Button = map(_with_attributes, (pn.Column, pn.pane.HTML, widgets.Button))
TextInput, TextArea = map(_with_attributes, (widgets.TextInput, widgets.TextAreaInput))
Switch, Boxes = map(_with_attributes, (widgets.RadioBoxGroup, widgets.CheckBoxGroup))
Select, Slider = map(_with_attributes, (widgets.Select, widgets.IntSlider))


def styled(sections: str, **attributes: str) -> dict[str, Any]:
    """A component's arguments: those sections of assets/style.css, as its sheets and its classes,
    and HTML attributes, with _ for -."""
    names = sections.split()
    sheets = [_CSS[name] for name in ("all", *names) if name in _CSS]
    own = {"html_attributes": {k.replace("_", "-"): v for k, v in attributes.items()}}
    sizes = {"margin": 0, "width": None}
    return sizes | {"css_classes": names, "stylesheets": sheets} | (own if attributes else {})


def text(sections: str, content: str = "", **attributes: str) -> Any:
    return Html(content, disable_math=True, **styled(sections, **attributes))


def column(sections: str, *objects: Any, **attributes: str) -> Any:
    return Column(*objects, **styled(sections, **attributes))


def button(label: str, action: Any, tooltip: str, sections: str = "", **attributes: str) -> Any:
    look = styled(f"button {sections}", title=tooltip, **attributes)
    return Button(label=label, on_click=action and (lambda _: action()), **look)


def mark(component: Any, **attributes: object) -> None:
    """Set HTML attributes, with _ for -. False removes one, and True leaves it empty."""
    given = {k.replace("_", "-"): "" if v is True else v for k, v in attributes.items()}
    every = component.html_attributes | given
    component.html_attributes = {name: text for name, text in every.items() if text is not False}


def arrange(layout: Any, *objects: Any) -> None:
    """New children cost the browser a layout of the whole page, so the same ones are left be."""
    if layout.objects != list(objects):
        layout.objects = list(objects)
