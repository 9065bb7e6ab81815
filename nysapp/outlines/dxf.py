"""DXF, read by ezdxf: the model space as seen from above, with its blocks in place."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from nysapp.errors import InputError
from nysapp.outlines.loops import Drawing, Stroke
from nysapp.outlines.segments import Affine, Arc, Bezier, Segment, b_spline, check_count

BINARY = b"AutoCAD Binary DXF"
MAX_NESTING = 20
_NOTES = ("TEXT", "MTEXT", "ATTDEF", "DIMENSION", "LEADER", "MULTILEADER", "POINT", "VIEWPORT")
_AS_IT_IS: Affine = (1, 1j, 0j)

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # it talks of fonts and of repairs


def read_dxf(data: str | bytes) -> Drawing:
    """Text, or the bytes of a binary DXF."""
    import ezdxf  # slow to import, and seldom needed
    from ezdxf.lldxf.tagger import binary_tags_loader

    try:
        if isinstance(data, bytes):
            document = ezdxf.document.Drawing.load(binary_tags_loader(data))
        else:
            document = ezdxf.read(io.StringIO(_tidy(data)))
        entities = document.modelspace()
    except InputError:
        raise
    except Exception as error:  # a damaged file raises all kinds
        cause = " ".join(str(error).split()).rstrip(".")[:100] or "it ends too soon"
        raise InputError(f"The DXF cannot be read ({cause}): save it again.") from None
    reader, drawing = _Reader(document), Drawing()
    strokes = list(reader.strokes(entities, _AS_IT_IS, 0))
    drawing.warnings += [
        f"Left out what is no line, arc or curve: {count:,} × {kind}."
        for kind, count in reader.unread.items()
    ]
    for stroke in (stroke for stroke, closed in strokes if closed):
        drawing.join([stroke])
    drawing.join([stroke for stroke, closed in strokes if not closed])
    return drawing


def _tidy(text: str) -> str:
    """Codes and values on alternate lines, in the capitals that ezdxf expects. A value may be
    blank, so a blank line is dropped only where no code follows it."""
    rows = [row.strip() for row in text.split("\n")]
    if not any(rows[1::2]) or not any(rows[0::2]):  # double spaced
        rows = rows[1::2] if any(rows[1::2]) else rows[0::2]
    out, at = list[str](), 0
    while at + 1 < len(rows):
        code, at = rows[at], at + 1
        if not code:
            continue
        if not re.fullmatch(r"-?[0-9]{1,4}", code):
            raise InputError(
                f"The DXF is damaged at line {at}, where a group code belongs: mend that line, or "
                "save it again."
            )
        textual = 1 <= int(code) <= 9 or 300 <= int(code) <= 309 or int(code) >= 410
        while not (rows[at] or textual) and at + 1 < len(rows):
            at += 1
        section = code == "2" and out[-1:] == ["SECTION"]
        out += [code, rows[at].upper() if code in ("0", "9") or section else rows[at]]
        at += 1
        if out[-2:] == ["0", "EOF"]:
            break
    return "\n".join(out) + "\n"


class _Reader:
    def __init__(self, document: Any) -> None:
        layers = document.layers
        self._hidden = {
            each.dxf.name.lower() for each in layers if each.is_off() or each.is_frozen()
        }
        self.unread, self._count = Counter[str](), 0

    def strokes(
        self, entities: Iterable[Any], affine: Affine, depth: int
    ) -> Iterator[tuple[Stroke, bool]]:
        """Each with whether it is closed in itself."""
        if depth > MAX_NESTING:
            raise InputError(
                f"The DXF's blocks nest more than {MAX_NESTING} deep, or within themselves: "
                "explode them."
            )
        for entity in entities:
            self._spend(1)
            kind = entity.dxftype()
            if kind in _NOTES or not self._shown(entity):
                continue
            try:
                if kind == "INSERT":
                    yield from self._inserted(entity, affine, depth)
                elif stroke := [each.transformed(affine) for each in _segments(entity)]:
                    self._spend(len(stroke) - 1)
                    length = abs(stroke[0].sampled()[-1] - stroke[0].end)
                    yield stroke, abs(stroke[0].start - stroke[-1].end) <= 1e-9 * length
                else:
                    self.unread[kind] += 1
            except InputError:
                raise
            except Exception as error:
                cause = " ".join(str(error).split()).rstrip(".")[:80]
                raise InputError(
                    f"The DXF's {kind} with the handle {entity.dxf.handle} is faulty ({cause}): "
                    "redraw it."
                ) from None

    def _shown(self, entity: Any) -> bool:
        known = entity.dxf.is_supported("layer")
        return not (known and (entity.dxf.layer.lower() in self._hidden or entity.dxf.invisible))

    def _spend(self, count: int) -> None:
        self._count += count
        check_count(self._count)

    def _inserted(self, insert: Any, affine: Affine, depth: int) -> Iterator[tuple[Stroke, bool]]:
        block = insert.block()
        if block is None or block.block.is_xref:
            self.unread["a block that lies in another file"] += 1
            return
        self._spend(insert.mcount)
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            matrix = copy.matrix44()
            own = Arc(_flat(matrix.origin), _flat(matrix.ux), _flat(matrix.uy), 0, 0).transformed(
                affine
            )
            yield from self.strokes(block, (own.major, own.minor, own.centre), depth + 1)


def _flat(vector: Any) -> complex:
    return complex(vector[0], vector[1])


def _segments(entity: Any) -> list[Segment]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [Bezier((_flat(dxf.start), _flat(dxf.end)))]
    if kind in ("ARC", "CIRCLE"):  # in the entity's own plane, which a mirrored one sees from below
        plane = entity.ocs()
        start, end = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
        axes = dxf.radius * _flat(plane.ux), dxf.radius * _flat(plane.uy)
        return [
            Arc(
                _flat(plane.to_wcs(dxf.center)),
                *axes,
                *np.radians([start, (end - start) % 360 or 360]).tolist(),
            )
        ]
    if kind == "ELLIPSE":
        tool = entity.construction_tool()
        return [
            Arc(
                _flat(tool.center),
                _flat(tool.major_axis),
                _flat(tool.minor_axis),
                tool.start_param,
                tool.param_span,
            )
        ]
    if kind == "SPLINE":
        tool = entity.construction_tool()
        points = np.array([_flat(each) for each in tool.control_points])
        weights = np.array(tool.weights()) if tool.is_rational else None
        return b_spline(points, np.array(tool.knots()), tool.degree, weights)
    if kind == "LWPOLYLINE" or (
        kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)
    ):
        return list(_polyline(entity))
    return []


def _polyline(entity: Any) -> Iterator[Segment]:
    """A bulge is tan(sweep/4) of the arc to the next vertex."""
    if entity.dxftype() == "LWPOLYLINE":
        vertices = [(complex(x, y), bulge) for x, y, bulge in entity.get_points("xyb")]
    else:  # a fitted one also lists its frame, which is not drawn
        drawn = (each.dxf for each in entity.vertices if not each.dxf.flags & 16)
        vertices = [(_flat(each.location), each.bulge) for each in drawn]
    plane = entity.ocs()
    affine: Affine = (_flat(plane.ux), _flat(plane.uy), 0j)
    for (start, bulge), (end, _) in zip(
        vertices, vertices[1:] + vertices[:1] * entity.is_closed, strict=False
    ):
        if abs(bulge) > 1e-8 and start != end:
            centre = (start + end) / 2 + 0.25j * (end - start) * (1 / bulge - bulge)
            yield Arc.about(centre, start, 4 * float(np.arctan(bulge))).transformed(affine)
        elif start != end:
            yield Bezier((start, end)).transformed(affine)
