"""Numbers as files. Each function returns the file's bytes."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.io import savemat

from nysapp.arrays import Array
from nysapp.studies.solution import Solution

LARGEST_MATRIX = 1700  # 46 MB


@dataclass(frozen=True, eq=False)
class Table:
    """Blocks of rows. Within a block the columns broadcast against each other."""

    blocks: Sequence[Mapping[str, Any]]


def _texts(values: Array) -> list[str]:
    """Formatting is slow, and a grid repeats its coordinates, so each value is formatted once."""
    distinct, index = np.unique(values, return_inverse=True)
    return list(distinct.astype(str).astype(object)[index.ravel()])


def table_csv(table: Table) -> bytes:
    """Every digit is kept, and a complex column becomes two."""
    blocks = []
    for block in table.blocks:
        columns: dict[str, Any] = {}
        for name, values in zip(block, np.broadcast_arrays(*block.values()), strict=True):
            parts = (
                {"_real": values.real, "_imag": values.imag}
                if np.iscomplexobj(values)
                else {"": values}
            )
            columns |= {name + suffix: _texts(part) for suffix, part in parts.items()}
        blocks.append(columns)
    file, names = io.StringIO(), list(dict.fromkeys(name for each in blocks for name in each))
    writer = csv.writer(file)
    writer.writerow(names)
    for columns in blocks:
        blank = [""] * len(next(iter(columns.values())))
        writer.writerows(zip(*(columns.get(name, blank) for name in names), strict=True))
    return file.getvalue().encode()


def system_file(solution: Solution, mode: int, suffix: str) -> bytes:
    """matrix @ density = rhs, with the nodes, weights and points, as .npz or .mat."""
    matrix, rhs = solution.system.one_mode(mode)
    density = solution.system.in_use(solution.density.ravel()).reshape(-1, len(rhs))[mode]
    arrays: dict[str, Any] = {
        "matrix": matrix,
        "rhs": rhs,
        "density": density,
        "nodes": solution.nodes,
        "weights": solution.weights,
        "points": solution.points,
    }
    file = io.BytesIO()
    if suffix == "mat":
        savemat(file, arrays, oned_as="column")
    else:
        np.savez(file, **arrays)
    return file.getvalue()
