"""How a scheme is drawn, on the page and in reports: a colour for its family, and a dash and a
marker for its order. A scheme that is new to the registry gets its style from here unaided."""

from dataclasses import dataclass

from nysapp.quadrature import SCHEMES

INK, MUTED, FAINT = "#1b2430", "#566070", "#c9ced6"

# Okabe and Ito's palette, which colour-blind readers can tell apart, in the registry's order.
_COLOURS = ("#7f7f7f", "#d55e00", "#0072b2", "#009e73", "#1b1b1b", "#cc79a7", "#e69f00", "#56b4e9")
_BY_ORDER = {
    1: ("dotted", "inverted_triangle"),
    2: ("dotted", "triangle"),
    6: ("dashed", "square"),
    10: ("solid", "circle"),
    16: ("dashdot", "diamond"),
    None: ("solid", "hex"),
}
# Matplotlib's names for the markers of schemes and keys.
MARKERS = {
    "circle": "o", "ring": "o", "square": "s", "band": "s", "triangle": "^",
    "inverted_triangle": "v", "diamond": "d", "hex": "H", "star": "*", "x": "x", "tick": "|",
}  # fmt: skip


@dataclass(frozen=True)
class Style:
    """Dashes and markers go by Bokeh's names."""

    colour: str
    dash: str
    marker: str


def style(name: str) -> Style:
    scheme = SCHEMES[name]
    families = list(dict.fromkeys(each.family for each in SCHEMES.values()))
    colour = _COLOURS[families.index(scheme.family) % len(_COLOURS)]
    return Style(colour, *_BY_ORDER.get(scheme.order, ("dashed", "star")))
