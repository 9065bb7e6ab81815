"""The colours: two themes, and for each scheme a colour by its family and a dash and a marker by
its order. Anyone else's scheme gets a colour of its own."""

import colorsys
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bokeh.palettes import Magma256, RdBu11, Viridis256, interp_palette

from nysapp.errors import check_name
from nysapp.quadrature import BUILT_IN, SCHEMES
from nysapp.quadrature.table_rule import OWN, OwnRule

ORANGE, PURPLE, GREEN, SKY, YELLOW = "#e69f00", "#cc79a7", "#009e73", "#56b4e9", "#f0e442"
GREY, RED = "#9aa3af", "#e5383b"
# Okabe and Ito's palette, which colour-blind readers can tell apart, in the registry's order.
# Its yellow is too pale for a line on white, so there the last is a brown of the same hue.
_FAMILIES = ("#7f7f7f", "#d55e00", "#0072b2", GREEN, "#1b1b1b", PURPLE, ORANGE, SKY, "#6b5200")
_ON_DARK = {"#0072b2": "#3d8bfd", "#1b1b1b": "#f4f4f4", "#d55e00": "#f2762e", SKY: "#a5dcf7"}
_ON_DARK["#6b5200"] = YELLOW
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
_KIN = {
    "plain": ("trapezoid", "inverted_triangle"),
    "upsampling": ("zeta-16", "triangle"),
    "helsing-ojala": ("helsing", "square"),
    "barycentric": ("kress", "circle"),
    "qbx": ("qbx", "diamond"),
}


@dataclass(frozen=True)
class Theme:
    ink: str
    muted: str
    faint: str
    grid: str
    paper: str
    body: str
    band: str  # under a line, over which every family's colour stands out
    signed: Sequence[str]  # colour maps: zero, or the least, fades into the paper
    errors: Sequence[str]
    speeds: Sequence[str]  # over all of which the ink stands out
    sizes: Sequence[str] = Viridis256


_ICE_AND_FIRE = ("#c4e5ff", "#4f9fe6", "#24507d", "#191f27", "#8a3a26", "#ee7f45", "#ffdcb0")
THEMES = {
    "light": Theme(
        "#1b2430", "#566070", "#c9ced6", "#eceef2", "#ffffff", "#ccd1d9", "#ffd970",
        signed=interp_palette(RdBu11, 255), errors=Magma256[::-1],
        speeds=interp_palette(("#ffffe5", "#c7e9b4", "#7fcdbb", "#41b6c4", "#2c8fd0"), 255),
    ),
    "dark": Theme(
        "#e6e9ee", "#a9b2bf", "#4a5463", "#262e39", "#191f27", "#48525f", "#7a6420",
        signed=interp_palette(_ICE_AND_FIRE, 255), errors=Magma256,
        speeds=interp_palette(("#1b1833", "#2f3a78", "#24668c", "#1f917f", "#4aa84a"), 255),
    ),
}  # fmt: skip


def colours(theme: str) -> Theme:
    return THEMES[check_name("theme", theme, THEMES)]


@dataclass(frozen=True)
class Style:
    """Dashes and markers go by Bokeh's names."""

    label: str
    colour: str
    dash: str
    marker: str


def style(name: str, theme: str = "light") -> Style:
    if name == OWN:
        return Style(OwnRule.label, "#c77dff" if theme == "dark" else "#6a1b9a", "solid", "star")
    scheme, families = SCHEMES.get(name), list(dict.fromkeys(each.family for each in BUILT_IN))
    added = [key for key, each in SCHEMES.items() if each not in BUILT_IN]
    place = added.index(name) if name in added else len(_FURTHER)
    if scheme and name not in added:
        colour = _FAMILIES[families.index(scheme.family)]
        colour = _ON_DARK.get(colour, colour) if theme == "dark" else colour
    else:
        colour = _FURTHER[place] if place < len(_FURTHER) else _by_chance(name)
        colour = interp_palette([colour, "white"], 3)[1] if theme == "dark" else colour
    by_order = _BY_ORDER.get(scheme.order if scheme else 0, ("dashed", "star"))
    return Style(scheme.label if scheme else name, colour, *by_order)


def method_style(name: str, label: str, theme: str = "light") -> Style:
    """Of a method for near the boundary. Each of ours looks like the scheme that it is kin to."""
    if name not in _KIN:
        return replace(style(f"{name} method", theme), label=label)
    kin, marker = _KIN[name]
    return replace(style(kin, theme), label=label, marker=marker)


def _by_chance(name: str) -> str:
    """The same dark colour for a name every time."""
    parts = colorsys.hls_to_rgb(hashlib.sha256(name.encode()).digest()[0] / 256, 0.36, 0.7)
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)
