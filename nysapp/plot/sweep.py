"""A quantity against a parameter, from `ny.sweep`'s table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from nysapp.arrays import Array
from nysapp.errors import InputError, check_name, quoted
from nysapp.plot.convergence import DECADES, LOWEST
from nysapp.plot.layers import Layer, dots, line, picture, words
from nysapp.plot.style import RED, colours, style
from nysapp.studies.sweep import CONDITION, STEPS

_LABELS = {"error": "relative error", CONDITION: "condition number", STEPS: "GMRES steps"}
_LABELS["n"] = "nodes N"
_WIDE = 100  # a range whose ends are further apart than this factor gets a log axis


def is_wide(low: float, high: float) -> bool:
    return low > 0 and high >= _WIDE * low


def span_of(low: float, high: float) -> tuple[float, float]:
    """With a margin. The resonances under a sweep have the same."""
    if is_wide(low, high):
        margin = (high / low) ** 0.015
        return low / margin, high * margin
    margin = 0.015 * (high - low) or 0.5
    return low - margin, high + margin


def sweep(
    tables: pd.DataFrame | Sequence[pd.DataFrame], column: str = "error", *,
    current: str = "", span: tuple[float, float] | None = None, label: str = "",
    mark: float | None = None, theme: str = "light",
) -> Any:  # fmt: skip
    """A line for each table's scheme, heavier for the `current` one. A complex quantity is drawn
    by its size. `label` names the parameter, and `mark` is a value of it to draw a rule at."""
    tables = _checked(tables, column)
    parameter, look = tables[0].attrs["parameter"], colours(theme)
    is_error = column == "error" or column.removesuffix("_error") in _quantities(tables)
    is_error = is_error and column not in _quantities(tables)
    curves = [_curve(each, column, is_error) for each in tables]
    doubts = [each["warning"].to_numpy() != "" for each in tables]
    every = np.concatenate(curves)
    low, high = span or (every.real.min(), every.real.max())
    frame: dict[str, Any] = {"logx": is_wide(low, high), "show_grid": True}
    frame["logy"] = is_error or column == CONDITION
    if is_error:
        bottom, top = LOWEST, 30.0
        frame["yticks"] = DECADES
    else:
        bottom, top = _range(every.imag, ~np.concatenate(doubts), frame["logy"])

    marks = np.array([] if mark is None else [mark + 1j * bottom, mark + 1j * top])
    layers = [line("mark", marks, look.faint, 1.5)]
    for table, z in zip(tables, curves, strict=True):
        layers += _of_scheme(table, z, table.attrs["scheme"] == current, theme)
    if not is_error:
        doubtful = every[np.concatenate(doubts) & np.isfinite(every)]
        layers.append(dots("doubtful", doubtful, None, 8, edge=RED, label="under-resolved"))
    failed = np.unique(
        np.concatenate([z.real[t["reason"] != ""] for t, z in zip(tables, curves, strict=True)])
    )
    floor = bottom * (top / bottom) ** 0.03 if frame["logy"] else bottom + 0.03 * (top - bottom)
    layers.append(dots("failed", failed + 1j * floor, look.muted, 7, "triangle", label="failed"))
    axes = ("value", label or parameter), ("quantity", _label(tables, column, is_error))
    return picture(axes, layers, (*span_of(low, high), bottom, top), theme, **frame)


def notice(text: str, *, theme: str = "light") -> Any:
    """In place of a picture that cannot be had."""
    layers = [words("notice", np.array([0.5 + 0.5j]), [text], colours(theme).muted)]
    return picture((("x", "x"), ("y", "y")), layers, (0, 1, 0, 1), theme, xaxis=None, yaxis=None)


def _checked(tables: Any, column: str) -> list[pd.DataFrame]:
    listed = list(tables) if isinstance(tables, list | tuple) else [tables]
    if not listed or not all("parameter" in getattr(each, "attrs", ()) for each in listed):
        raise InputError(f"{quoted(tables)} is no sweep: pass what ny.sweep returns, or a list.")
    parameter = listed[0].attrs["parameter"]
    if not all(pd.api.types.is_numeric_dtype(each[parameter]) for each in listed):
        raise InputError(
            f"The values of {parameter} are no numbers: plot the table's rows as bars."
        )
    numeric = (name for each in listed for name in each.select_dtypes("number"))
    check_name("column", column, list(dict.fromkeys(numeric)))
    return [each.iloc[np.argsort(each[parameter].to_numpy().real)] for each in listed]


def _quantities(tables: list[pd.DataFrame]) -> dict[str, str]:
    return {column: name for each in tables for column, name in each.attrs["quantities"].items()}


def _label(tables: list[pd.DataFrame], column: str, is_error: bool) -> str:
    name = _quantities(tables).get(column) or _LABELS.get("error" if is_error else column, column)
    is_complex = any(column in each and each[column].dtype.kind == "c" for each in tables)
    return f"|{name}|" if is_complex else name


def _curve(table: pd.DataFrame, column: str, is_error: bool) -> Array:
    values = np.full(len(table), np.nan)
    if column in table and table[column].dtype.kind == "c":
        values = np.abs(table[column].to_numpy())
    elif column in table:
        values = table[column].to_numpy(float, na_value=np.nan)
    z = table[table.attrs["parameter"]].to_numpy().real.astype(complex)
    z.imag = values.clip(2 * LOWEST, 20) if is_error else np.where(np.isinf(values), np.nan, values)
    return z


def _range(values: Array, is_trusted: Array, is_log: bool) -> tuple[float, float]:
    """An under-resolved value may be anything, so the others set it."""
    is_known = np.isfinite(values)
    values = values[is_known & is_trusted] if (is_known & is_trusted).any() else values[is_known]
    if is_log:
        return 0.8, 2 * float(values.max(initial=5))
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    margin = max(0.08 * (high - low), 1e-3 * max(abs(low), abs(high))) or 1.0
    return low - margin, high + margin


def _of_scheme(table: pd.DataFrame, z: Array, is_current: bool, theme: str) -> list[Layer]:
    name = table.attrs["scheme"]
    look, is_known = style(name, theme), np.isfinite(z)
    sizes = table["n"].to_numpy(int, na_value=0)[is_known]
    values = {("scheme", "scheme"): name, ("n", "N"): sizes}
    return [
        line("lines", z, look.colour, 2.4 if is_current else 1.4, look.dash, label=look.label),
        dots("points", z[is_known], look.colour, 3.5, look.marker, label=look.label, values=values),
    ]
