"""The periodic trapezoid rule with its infinite diagonal dropped, and no correction."""

from dataclasses import dataclass

from nysapp.quadrature.base import Scheme


@dataclass(frozen=True)
class Trapezoid(Scheme):
    """The error is O(h log h): this is what the other schemes repair."""

    name = "trapezoid"
    family = "Trapezoid"
    summary = "Drops the singular node and corrects nothing."
    order = 1
