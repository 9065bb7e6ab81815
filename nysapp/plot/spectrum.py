"""A matrix's eigenvalues, and what they do to GMRES. Several are given as {scheme: spectrum}."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError, quoted
from nysapp.plot.layers import Layer, around, dots, line, picture
from nysapp.plot.style import colours, style
from nysapp.studies.spectrum import Spectrum

Spectra = Spectrum | Mapping[str, Spectrum | Array]
_RANK, _SCHEME = ("rank", "rank"), ("scheme", "scheme")


def _named(spectra: Spectra | None, part: str = "eigenvalues") -> dict[str, Array]:
    every = {spectra.scheme: spectra} if isinstance(spectra, Spectrum) else spectra or {}
    if not isinstance(every, Mapping):
        raise InputError(f"{quoted(spectra)} is no spectrum: pass what ny.spectrum returns.")
    return {name: np.asarray(getattr(each, part, each)) for name, each in every.items()}


def _dots(own: dict[str, Array], clean: dict[str, Array], theme: str, ranked: bool) -> list[Layer]:
    layers = [
        dots("baseline", z, colours(theme).ink, 10, "x", label=style(name).label)
        for name, z in clean.items()
    ]
    for name, z in own.items():
        look, values = style(name, theme), {_RANK: np.arange(1, len(z) + 1)} if ranked else {}
        marks = z, look.colour, 5.5, look.marker
        layers.append(dots("scheme", *marks, label=look.label, values=values))
    return layers


def spectrum(
    spectra: Spectra, *, baseline: Spectra | None = None, chosen: complex | None = None,
    theme: str = "light",
) -> Any:  # fmt: skip
    """Eigenvalues in the complex plane, over a baseline's as crosses, with one of them ringed."""
    own, clean, look = _named(spectra), _named(baseline), colours(theme)
    every = np.concatenate([[0], *own.values(), *clean.values()])
    cross = 20 * np.abs(every).max() * np.array([-1, 1, np.nan, -1j, 1j])
    layers = [
        line("origin", cross, look.faint, 1.2),
        *_dots(own, clean, theme, ranked=True),
        dots("chosen", np.array([] if chosen is None else [chosen]), None, 15, edge=look.ink),
    ]
    axes = ("real", "Re λ"), ("imaginary", "Im λ")
    return picture(axes, layers, around(every, 0.05), theme, equal=True)


def _by_rank(spectra: Spectra | None) -> dict[str, Array]:
    sizes = {name: np.sort(np.abs(z))[::-1].clip(1e-17) for name, z in _named(spectra).items()}
    return {name: np.arange(1, len(each) + 1) + 1j * each for name, each in sizes.items()}


def magnitudes(spectra: Spectra, *, baseline: Spectra | None = None, theme: str = "light") -> Any:
    """The eigenvalues' sizes, from the largest down."""
    own, clean = _by_rank(spectra), _by_rank(baseline)
    left, right, least, most = around(np.concatenate([*own.values(), *clean.values()]), 0)
    box = left - 0.02 * right, 1.02 * right, least / 1.3, most * 1.3
    many = len(own) > 2
    layers = _dots({} if many else own, clean, theme, ranked=False)
    layers += _taking_turns(own, "", theme) if many else []
    return picture((_RANK, ("size", "|λ|")), layers, box, theme, logy=True, show_grid=True)


def gmres(spectra: Spectra, current: str = "", *, theme: str = "light") -> Any:
    """The residual at each step, with a heavier line for the current scheme."""
    runs = _named(spectra, "gmres_residuals").items()
    curves = {name: np.arange(len(each)) + 1j * each.clip(1e-17) for name, each in runs}
    axes = ("step", "step"), ("residual", "relative residual")
    box = 0, 1.04 * max(map(len, curves.values())), 1e-13, 3
    layers = _taking_turns(curves, current, theme)
    return picture(axes, layers, box, theme, logy=True, show_grid=True)


def _taking_turns(curves: dict[str, Array], current: str, theme: str) -> list[Layer]:
    """Good schemes' curves coincide, so their markers take turns, and lie over all the lines."""
    lines, markers = [], []
    for turn, (name, z) in enumerate(curves.items()):
        look, values = style(name, theme), {_SCHEME: name}
        stroke = z, look.colour, 3 if name == current else 1.6, look.dash
        step = max(1, len(z) // (5 * len(curves)))
        own = z[(1 + turn * step) % len(z) :: step * len(curves)]
        lines.append(line("lines", *stroke, label=look.label, values=values))
        markers.append(dots("markers", own, look.colour, 7, look.marker, label=look.label))
    return lines + markers
