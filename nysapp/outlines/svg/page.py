"""From the marks on an SVG's page to a drawing of what stands out from its background."""

import math
from dataclasses import replace

import numpy as np
import shapely

from nysapp.arrays import as_xy
from nysapp.errors import InputError
from nysapp.outlines.loops import Drawing
from nysapp.outlines.painting import Paint
from nysapp.outlines.segments import Affine, Stroke, bounds, composed, is_closed, is_line, mapped
from nysapp.outlines.svg import values
from nysapp.outlines.svg.marks import Clip, Context, Mark, Walk
from nysapp.outlines.svg.style import Style
from nysapp.outlines.svg.tree import Element, Unread, elements_of
from nysapp.outlines.svg.values import WHITE, Box, Colour
from nysapp.text import counted

_Y_UP: Affine = (1, -1j, 0j)
_SLACK = 0.01  # of the page: how far a background may fall short, or a shape reach past it
_HAIR = 1e-3  # of a shape: how far it may reach past a clip, by rounding, and stay whole
_FILLED = 'A fill closes an open path: to have it as an arc, give it fill="none".'
_CLIPPED = "A clip or mask was not applied to open strokes: trim them where they should end."


def read_svg(text: str) -> Drawing:
    elements = elements_of(text)
    root, walk = elements[0], Walk(elements)
    style = walk.styles.of(root, {})
    try:
        box, affine = _page(root, style)
    except Unread as error:
        raise InputError(f"The SVG has {error}, which is not read: correct or remove it.") from None
    size = box[1] if box else complex(math.nan, math.nan)
    marks = [_unclipped(each) for each in walk.marks(root, Context(affine, size, {}))]

    warnings = list(walk.warnings)
    if "<?xml-stylesheet" in text:
        warnings.append("Left out a style sheet that lies in another file.")
    painted = [each for each in marks if each.fill or each.line]
    if marks and not painted:
        warnings.append("Nothing in the drawing is painted, so its unpainted shapes were taken.")
        painted = [replace(each, line=(0, 0, 0), line_width=0) for each in marks]
    background = _backdrop(style)
    if box:
        corners = [box[0] + complex(x, y) for x in (0, size.real) for y in (0, size.imag)]
        page = shapely.multipoints(as_xy(np.array([mapped(z, affine) for z in corners]))).envelope
        painted, background = _over_background(painted, page, background, warnings)
        painted = _on_page(painted, page, background, warnings)
    return _drawing(painted, background, warnings)


def _page(root: Element, style: Style) -> tuple[Box | None, Affine]:
    """The page in user units, if it has a size, and the way from those units to ours."""
    try:
        width, height = (
            values.length(style.get(name, ""), math.nan) for name in ("width", "height")
        )
    except Unread:  # it takes the size of its window
        width = height = 0
    sized = min(width, height) > 0
    box, affine = values.view_box(root.attributes.get("viewbox")), _Y_UP
    if box and sized and "none" in root.attributes.get("preserveaspectratio", ""):
        affine = (1, -1j * height / width * box[1].real / box[1].imag, 0j)
    if sized and not box:
        box = 0j, complex(width, height)
    turn = values.transform(style.get("transform", ""), 0j)
    if turn != values.IDENTITY:
        if turn[2] or not box or affine != _Y_UP or "transform-origin" in style:
            raise Unread("a transform that moves the whole page")
        affine = composed(affine, values.about(box[0] + box[1] / 2, turn))
    return box, affine


def _backdrop(style: Style) -> Colour:
    try:
        colour, opacity = values.colour(style.get("background-color", style.get("background", "")))
    except Unread:
        return WHITE
    return colour if opacity > 0 else WHITE


def _envelope(strokes: list[Stroke]) -> shapely.Geometry:
    low, high = bounds([each for stroke in strokes for each in stroke])
    return shapely.box(low.real, low.imag, high.real, high.imag)


def _size(geometry: shapely.Geometry) -> float:
    return float(geometry.length / 4)


def _unclipped(mark: Mark) -> Mark:
    """Without the clips that cut nothing off, as a viewport's or a frame's seldom does."""
    if not mark.clips:
        return mark
    envelope = _envelope(mark.strokes)

    def cuts(clip: Clip) -> bool:
        if len(clip) != 1 or clip[0].clips or not clip[0].colour or len(clip[0].strokes) != 1:
            return True
        window = _quadrangle(clip[0].strokes[0])
        return not (window and window.buffer(_HAIR * _size(envelope)).covers(envelope.boundary))

    return replace(mark, clips=tuple(filter(cuts, mark.clips)))


def _quadrangle(stroke: Stroke) -> shapely.Polygon | None:
    if len(stroke) not in (3, 4, 5) or not all(map(is_line, stroke)):
        return None
    corners = np.array([stroke[0].start, *(each.end for each in stroke)])
    polygon = shapely.Polygon(as_xy(corners))
    return polygon if np.abs(corners).max() < 1e15 and polygon.is_valid else None


def _over_background(
    marks: list[Mark], page: shapely.Polygon, background: Colour, warnings: list[str]
) -> tuple[list[Mark], Colour]:
    """The marks that lie over any rectangle that fills the page, and the page's colour then."""
    core = page.buffer(-_SLACK * page.area / _size(page))
    for k in reversed(range(len(marks) - 1)):
        mark = marks[k]
        sheet = _quadrangle(mark.strokes[0]) if len(mark.strokes) == 1 else None
        if not (sheet and sheet.covers(core)) or mark.clips:
            continue
        if k and not mark.opaque:  # what lies below shows through
            continue
        colour = mark.fill or background
        if not any(_stands_out(each, colour) for each in marks[k + 1 :]):
            continue
        if mark.fill or k == 0:
            if mark.line or mark.fill != WHITE:
                warnings.append("Left out the rectangle that fills the page, as a background.")
            return marks[k + 1 :], colour
    return marks, background


def _stands_out(mark: Mark, background: Colour | None) -> bool:
    return any(colour and colour != background for colour in (mark.fill, mark.line))


def _on_page(
    marks: list[Mark], page: shapely.Polygon, background: Colour, warnings: list[str]
) -> list[Mark]:
    """A browser cuts a shape at the page's edge and an editor does not, so that needs a word."""
    envelopes = np.array([_envelope(each.strokes) for each in marks], dtype=object)
    seen = np.zeros(len(marks), dtype=bool)
    seen[shapely.STRtree(envelopes).query(page)] = True
    if seen.any() and not seen.all():
        warnings.append(f"Left out {counted(int((~seen).sum()), 'shape')} off the page.")
        marks = [each for each, kept in zip(marks, seen, strict=True) if kept]
        envelopes = envelopes[seen]
    margin = page.buffer(_SLACK * _size(page), join_style="mitre").bounds
    for mark, box in zip(marks, shapely.bounds(envelopes), strict=True):
        past = (box[:2] < margin[:2]).any() or (box[2:] > margin[2:]).any()
        if past and not mark.clips and _stands_out(mark, background):
            warnings.append("The drawing reaches past the edge of its page, and was kept whole.")
            break
    return marks


def _drawing(marks: list[Mark], background: Colour, warnings: list[str]) -> Drawing:
    """What has the page's colour hides what lies below it, unless nothing has any other."""
    blank = background if any(_stands_out(each, background) for each in marks) else None
    drawing = Drawing(warnings=warnings)
    lines: dict[tuple[int, ...], Paint] = {}
    for mark in marks:
        if mark.fill and (mark.opaque or mark.fill != blank):
            paint = mark.filled(None if mark.fill == blank else mark.fill)
            drawing.paints.append(paint)
            if mark.line and not all(map(is_closed, mark.strokes)) and _has_area(paint):
                drawing.stroke_warnings.append(_FILLED)
            # A stroke that is the same object in both paints is worked on only once.
            pairs = zip(mark.strokes, paint.strokes, strict=True)
            mark = replace(mark, strokes=[b if is_closed(a) else a for a, b in pairs])
        if mark.line:
            drawing.line_width = max(drawing.line_width, mark.line_width)
        if mark.line and mark.line != blank:
            group = lines.setdefault(tuple(map(id, mark.clips)), Paint([], clips=mark.clips))
            group.strokes.extend(mark.strokes)
            if mark.clips and not all(map(is_closed, mark.strokes)):
                drawing.stroke_warnings.append(_CLIPPED)
    drawing.paints += lines.values()
    return drawing


def _has_area(paint: Paint) -> bool:
    """Not so a straight line, which is filled unless it says otherwise."""
    return any(len(stroke) > 2 or not all(map(is_line, stroke)) for stroke in paint.strokes)
