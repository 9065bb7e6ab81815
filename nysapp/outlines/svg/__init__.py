"""SVG, as a browser shows it. Coordinates are its own user units, with y turned to point up."""

from nysapp.outlines.svg.page import read_svg

__all__ = ["read_svg"]
