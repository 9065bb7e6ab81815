"""A curve from r(t), or from x(t) and y(t), resolved at machine precision."""

import re
from collections.abc import Callable

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.geometry.checks import assemble, check_extent, checked
from nysapp.geometry.curve import Curve
from nysapp.geometry.sampling import check_finite, series_of
from nysapp.geometry.series import on_grid
from nysapp.outlines.expression import parse, tidy
from nysapp.outlines.kinks import with_corners
from nysapp.outlines.open_formula import open_arc

_LABEL = re.compile(r"([rρxy])\s*(?:\(\s*(?:t|theta|θ|phi|φ)\s*\))?\s*:?=\s*(?:@\(\w+\))?")


def from_formula(
    text: str | None = None, *, r: str | None = None, x: str | None = None, y: str | None = None
) -> Curve:
    """The curve r(t) in polar form, or (x(t), y(t)), for t from 0 to 2π.

    `text` holds either in one string: "1 + 0.3cos(5t)", "cos t; 2 sin t" or "x = …; y = …".
    It may have corners, as abs makes, and one where it closes. If its ends lie apart, by 1% of its
    size or more, it is an open arc.
    Detail is resolved or refused, down to features 5e-5 wide in t. Narrower ones can go unseen.
    """
    given = {name: part for name, part in zip("rxy", (r, x, y), strict=True) if part is not None}
    if text is not None and not given:
        parts = _split(tidy(text))
    elif text is None and list(given) in (["r"], ["x", "y"]):
        parts = {name: _unlabelled(name, tidy(part)) for name, part in given.items()}
    else:
        raise InputError("A curve needs one formula: pass either r, or both x and y.")

    if "r" in parts:
        radius = parse(parts["r"])
        return _curve(lambda t: radius(t) * np.exp(1j * t), 0j, "keep r positive")
    across, up = parse(parts["x"]), parse(parts["y"])
    shift = complex(across.constant, up.constant)
    check_finite(np.array([shift]), np.zeros(1))
    remedy = "change the formula so that its parts stay apart"
    return _curve(lambda t: across.variation(t) + 1j * up.variation(t), shift, remedy)


@np.errstate(all="ignore")
def _curve(z: Callable[[Array], Array], shift: complex, remedy: str) -> Curve:
    try:
        m, series = series_of(z)
    except InputError as error:
        refusal = error
    else:
        return _smooth(m, series, shift, remedy)
    if curve := with_corners(z, shift, remedy) or open_arc(z, shift, remedy):
        return curve
    raise refusal


def _smooth(m: Array, series: Array, shift: complex, remedy: str) -> Curve:
    check_extent(on_grid(m, series, 720))
    series[m == 0] += shift
    curve = assemble("formula", m, series)
    check_extent(curve.outline())  # as placed: far enough away, it is all one point
    return checked(curve, remedy)


def _unlabelled(name: str, part: str) -> str:
    label = _LABEL.match(part)
    if label and label[1].replace("ρ", "r") != name:
        raise InputError(f"The formula for {name} starts with {quoted(label[0])}: leave that out.")
    return part[label.end() if label else 0 :].rstrip("; ")


def _split(text: str) -> dict[str, str]:
    """One string as the formula for r, or those for x and y."""
    if comma := re.search(r"[0-9]+,[0-9]+", text):
        raise InputError(
            f"The formula's {quoted(comma[0])} is ambiguous: write decimals with a point, and "
            "put a semicolon between x and y."
        )
    parts = [part.strip() for part in re.split(r"[;,\r\n]", text) if part.strip()] or [""]
    if len(parts) == 2 and _unclosed(parts[0]) == 1 and parts[0][0] in "([":
        parts = [parts[0][1:].strip(), re.sub(r"[)\]]$", "", parts[1])]  # a pair (x, y)
    labels = [_LABEL.match(part) for part in parts]
    usual = "r" if len(parts) == 1 else "xy".ljust(len(parts))
    names = [m[1].replace("ρ", "r") if m else name for m, name in zip(labels, usual, strict=True)]
    if sorted(names) not in (["r"], ["x", "y"]):
        raise InputError(
            f"The formula {quoted(text)} is neither r nor a pair x and y: write one such as "
            "'r = 1 + 0.3cos(5t)' or 'x = cos t; y = 2 sin t'."
        )
    return {name: _unlabelled(name, part) for name, part in zip(names, parts, strict=True)}


def _unclosed(part: str) -> int:
    return sum(map(part.count, "([")) - sum(map(part.count, ")]"))
