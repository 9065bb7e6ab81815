"""The walk through a DXF's model space and its blocks."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from nysapp.arrays import as_xy
from nysapp.errors import InputError, quoted
from nysapp.outlines.dxf.document import load
from nysapp.outlines.dxf.entities import STROKES, View, widest_line
from nysapp.outlines.loops import Drawing
from nysapp.outlines.network import GAP, Network, chords_of
from nysapp.outlines.segments import Stroke, check_count, hull

MAX_NESTING = 20
_NOTES = (  # what labels a drawing or helps to make it, and is no part of the thing drawn
    *("TEXT", "MTEXT", "ATTDEF", "ATTRIB", "ACAD_TABLE", "TOLERANCE", "LEADER", "MULTILEADER"),
    *("MLEADER", "DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION"),
    *("POINT", "XLINE", "RAY", "VIEWPORT", "LIGHT"),
)
_BACKDROPS = ("IMAGE", "PDFUNDERLAY", "DWFUNDERLAY", "DGNUNDERLAY")


def read_dxf(data: str | bytes) -> Drawing:
    """Text, or the bytes of a binary DXF."""
    from ezdxf.math import Matrix44  # slow to import, and seldom needed

    document = load(data)
    reader = _Reader(document)
    reader.draw(document.modelspace(), View(Matrix44()), "0", 0)
    drawing = Drawing(warnings=list(reader.warnings), line_width=reader.line_width)
    drawing.join(reader.strokes + _new_hatches(reader.hatches, reader.strokes))
    return drawing


class _Reader:
    def __init__(self, document: Any) -> None:
        self._frozen = {each.dxf.name.lower() for each in document.layers if each.is_frozen()}
        self._off = {each.dxf.name.lower() for each in document.layers if each.is_off()}
        self._count = 0
        self.strokes: list[Stroke] = []
        self.hatches: list[Stroke] = []
        self.warnings: dict[str, None] = {}
        self.line_width = 0.0

    def draw(self, entities: Iterable[Any], view: View, block_layer: str, depth: int) -> None:
        """In a block, what lies on layer 0 takes the layer of the block's insertion."""
        if depth > MAX_NESTING:
            raise InputError(
                f"The DXF's blocks nest more than {MAX_NESTING} deep, or within themselves: "
                "explode them."
            )
        for entity in entities:
            self._spend(1)
            kind = entity.dxftype()
            layer, invisible = _layer_of(entity)
            layer = block_layer if layer == "0" else layer
            if kind in _NOTES or invisible or layer in self._frozen:
                continue
            try:
                if kind == "INSERT":
                    self._insert(entity, view, layer, depth)
                elif layer not in self._off:
                    self._add(entity, view)
            except InputError:
                raise
            except Exception as error:  # ezdxf raises all kinds
                cause = " ".join(str(error).split()).rstrip(".")[:80]
                raise InputError(f"{_named(entity)} is faulty ({cause}): redraw it.") from None

    def _add(self, entity: Any, view: View) -> None:
        kind = entity.dxftype()
        if kind in _BACKDROPS:
            self.warnings["Left out an image."] = None
            return
        if kind not in STROKES:
            raise InputError(
                f"{_named(entity)} is of a kind that is not read: explode it into lines and "
                "curves, or turn its layer off."
            )
        if kind == "SPLINE":
            self._spend(len(entity.fit_points) ** 2 // 100)  # ezdxf fits them with a dense solve
        strokes = [each for each in STROKES[kind](entity, view) if each]
        self._spend(max(sum(map(len, strokes)) - 1, 0))
        (self.hatches if kind == "HATCH" else self.strokes).extend(strokes)
        if width := widest_line(entity):
            self.line_width = max(self.line_width, width * abs(view.direction((1, 0, 0))))

    def _insert(self, insert: Any, view: View, layer: str, depth: int) -> None:
        block = insert.block()
        if block is None:
            raise ValueError(f"its block {quoted(insert.dxf.name)} is missing")
        if block.block.is_xref:
            self.warnings["Left out a block that lies in another file."] = None
            return
        if insert.has_extension_dict and "ACAD_FILTER" in insert.get_extension_dict():
            raise InputError(f"{_named(insert)} is clipped: explode it, and trim its lines.")
        self._spend(max(insert.dxf.row_count, 1) * max(insert.dxf.column_count, 1))
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            self.draw(block, View(copy.matrix44() * view.matrix), layer, depth + 1)

    def _spend(self, count: int) -> None:
        self._count += count
        check_count(self._count)


def _layer_of(entity: Any) -> tuple[str, bool]:
    """And whether the entity is invisible. Of a kind that ezdxf does not know, it keeps tags."""
    if entity.dxf.is_supported("layer"):
        return entity.dxf.layer.lower(), bool(entity.dxf.invisible)
    known = entity.graphic_properties() if hasattr(entity, "graphic_properties") else {}
    return known.get("layer", "0").lower(), bool(known.get("invisible"))


def _named(entity: Any) -> str:
    return f"The DXF's {entity.dxftype()[:40]} with the handle {str(entity.dxf.handle)[:16]}"


def _new_hatches(edges: list[Stroke], strokes: list[Stroke]) -> list[Stroke]:
    """Most hatches' edges only repeat lines that are drawn anyway, and less exactly."""
    if not (edges and strokes):
        return edges
    hull([each for edge in edges for each in edge])  # refuses what is not finite
    network = Network(strokes)
    drawn = shapely.STRtree(chords_of(network.pieces)[0]) if network.pieces else shapely.STRtree([])

    def is_new(edge: Stroke) -> bool:
        z = np.concatenate([each.at(np.linspace(0, 1, 6)) for each in edge])
        near = drawn.query_nearest(shapely.points(as_xy(z)), GAP * network.size, all_matches=False)
        return near.shape[1] < len(z)

    return [edge for edge in edges if is_new(edge)]
