"""The boundary of a plane mesh in Gmsh's .msh format, read by meshio."""

import contextlib
import io
import re
import tempfile
import warnings
from typing import Any

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.outlines.loops import Drawing
from nysapp.outlines.segments import Bezier, check_count

# A cell's edges, as the places of their nodes: the two ends, and in second order the middle.
_EDGES: dict[str, list[tuple[int, ...]]] = {
    "line": [(0, 1)],
    "line3": [(0, 1, 2)],
    "triangle": [(0, 1), (1, 2), (2, 0)],
    "triangle6": [(0, 1, 3), (1, 2, 4), (2, 0, 5)],
    "quad": [(0, 1), (1, 2), (2, 3), (3, 0)],
    "quad8": [(0, 1, 4), (1, 2, 5), (2, 3, 6), (3, 0, 7)],
    "quad9": [(0, 1, 4), (1, 2, 5), (2, 3, 6), (3, 0, 7)],
}
_REMEDY = "export it again from Gmsh, as ASCII of version 2 or 4"
_LARGE_INTEGER = re.compile(r"(?<!\S)[-+]?\d{8,}+(?!\S)")
_TAG = re.compile(r"\d{1,7}(?:\s|$)")


def check_is_text(data: bytes) -> None:
    if re.match(rb"\s*\$MeshFormat\s+[\d.]+ +1 ", data[:100]):
        raise InputError(f"The mesh is binary: {_REMEDY}.")


def read_msh(text: str) -> Drawing:
    mesh = _mesh(text)
    blocks = [each for each in mesh.cells if each.type != "vertex"]
    for each in blocks:
        if each.type not in _EDGES:
            raise InputError(
                f"The mesh has cells of the kind {each.type}: export one of lines, triangles or "
                "quadrangles, of order 1 or 2."
            )
    drawing = Drawing()
    if not blocks:
        return drawing
    edges = _boundary(blocks)
    check_count(len(edges))
    if edges.min(initial=0) < 0:
        raise InputError(f"A cell of the mesh names a node that is not listed: {_REMEDY}.")
    points = mesh.points[edges]
    if not np.isfinite(points).all():
        raise InputError(f"A node of the mesh is not finite: {_REMEDY}.")
    if points.size and np.ptp(points[..., 2]) > 1e-9 * np.ptp(points, axis=(0, 1)).max():
        raise InputError("The mesh's nodes differ in z: export one that lies in the x–y plane.")

    places = points[..., :2] @ [1, 1j]
    strokes = []
    for nodes, (start, end, middle) in zip(edges, places.tolist(), strict=True):
        handle = 2 * middle - (start + end) / 2
        straight = nodes[2] == nodes[0] or abs(handle - middle) < 1e-9 * abs(end - start)
        strokes.append(Bezier((start, end) if straight else (start, handle, end)))
    drawing.join([[each] for each in strokes])
    return drawing


def _boundary(blocks: list[Any]) -> Array:
    """The edges (E, 3) that belong to one cell alone; or the lines, if there are only those.
    An edge without a middle node has its first node in that place."""
    cells = [each for each in blocks if not each.type.startswith("line")]
    found = []
    for block in cells or blocks:
        nodes = np.unique(block.data, axis=0)  # version 2 lists a cell for each of its groups
        found += [nodes[:, [*edge, edge[0]][:3]] for edge in _EDGES[block.type]]
    edges = np.concatenate(found)
    if not cells:
        return edges
    ends = np.sort(edges[:, :2], axis=1)
    _, first, counts = np.unique(ends, axis=0, return_index=True, return_counts=True)
    return edges[first[counts == 1]]


def _mesh(text: str) -> Any:
    from meshio.gmsh.main import read_buffer  # slow to import, and seldom needed

    with tempfile.TemporaryFile() as file:  # meshio needs a true file
        file.write(_essentials(text).encode())
        file.seek(0)
        try:
            # meshio prints its remarks, and NumPy only warns when it meets what is no number.
            with contextlib.redirect_stderr(io.StringIO()), warnings.catch_warnings(action="error"):
                return read_buffer(file)
        except Exception:  # a damaged file raises all kinds
            raise InputError(
                f"The mesh's nodes or cells are damaged, or do not match their counts: {_REMEDY}."
            ) from None


def _essentials(text: str) -> str:
    """The three sections that are needed. meshio sets aside memory for whatever count or tag it
    reads, so large integers are written as floats, which only a coordinate can be."""
    rows = [row for row in map(str.strip, text.split("\n")) if row]
    marks = [row.lower() for row in rows]
    kept = []
    for name in ("MeshFormat", "Nodes", "Elements"):
        try:
            first = marks.index(f"${name.lower()}")
            body = rows[first + 1 : marks.index(f"$end{name.lower()}", first)]
        except ValueError:
            raise InputError(f"The mesh has no whole ${name} section: {_REMEDY}.") from None
        if name == "MeshFormat":
            version, binary = [*" ".join(body).split(), "", ""][:2]
            if not version.startswith(("2", "4")) or binary != "0":
                raise InputError(f"The mesh is binary, or of another version: {_REMEDY}.")
            # meshio would take Gmsh's plain 4 for 4.1.
            body = [f"{'4.0' if version == '4' else version} 0 8"]
        elif name == "Nodes" and version.startswith("2"):
            _check_tags(body[1:])
        kept += [f"${name}", *body, f"$End{name}"]
    return _LARGE_INTEGER.sub(r"\g<0>.0", "\n".join(kept)) + "\n"


def _check_tags(nodes: list[str]) -> None:
    """In version 2 meshio reads even the tags as floats."""
    for number, row in enumerate(nodes, start=1):
        if len(row.split()) != 4 or not _TAG.match(row):
            raise InputError(
                f"Node {number} of the mesh is not a tag under 10,000,000 and then x, y and z: "
                f"{_REMEDY}."
            )
