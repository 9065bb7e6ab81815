"""How a scheme is drawn, on the page and in reports: a colour for its family, and a dash and a
marker for its order. Anyone else's scheme gets a colour of its own."""

import colorsys
import zlib
from dataclasses import dataclass

from nysapp.quadrature import BUILT_IN, SCHEMES

INK, MUTED, FAINT = "#1b2430", "#566070", "#c9ced6"

# Okabe and Ito's palette, which colour-blind readers can tell apart, in the registry's order.
_COLOURS = ("#7f7f7f", "#d55e00", "#0072b2", "#009e73", "#1b1b1b", "#cc79a7", "#e69f00", "#56b4e9")
# Paul Tol's muted colours that lie far from those, for registered schemes in turn.
_FURTHER = ("#882255", "#332288", "#999933", "#aa4499", "#117733", "#661100")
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
    scheme, families = SCHEMES.get(name), list(dict.fromkeys(each.family for each in BUILT_IN))
    if scheme is None:
        return Style(_by_chance(name), "dashed", "star")
    place = list(SCHEMES).index(name) - len(BUILT_IN)
    if place < 0:
        colour = _COLOURS[families.index(scheme.family)]
    else:
        colour = _FURTHER[place] if place < len(_FURTHER) else _by_chance(name)
    return Style(colour, *_BY_ORDER.get(scheme.order, ("dashed", "star")))


def _by_chance(name: str) -> str:
    """The same dark colour for a name every time."""
    parts = colorsys.hls_to_rgb(zlib.crc32(name.encode()) / 2**32, 0.36, 0.7)
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)
