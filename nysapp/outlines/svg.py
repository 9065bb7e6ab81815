"""SVG, read by svgelements. Coordinates are its own user units, with y turned to point up."""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np

from nysapp.errors import InputError, quoted
from nysapp.outlines.loops import Drawing, Stroke
from nysapp.outlines.segments import Affine, Arc, Bezier, Segment, check_count

MAX_NESTING, MAX_ELEMENTS = 100, 20_000
_SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")
_GROUPS = ("svg", "g", "a", "switch", "defs", "symbol", "use", "style")
_UNREAD = {"text": "text, until it is converted to paths", "image": "an image"}


def read_svg(text: str) -> Drawing:
    import svgelements  # slow to import, and seldom needed

    root, drawing = _tree(text), Drawing()
    _prune(root, drawing.warnings)
    _check_expansion(root)
    # The viewport would rescale user units to pixels. Lengths in per cent still need its size.
    box = svgelements.Viewbox(root.attrib.pop("viewBox", None))
    page = {k: v for k, v in (("width", box.width), ("height", box.height)) if v}
    root.attrib |= {k: repr(v) for k, v in page.items()}
    try:
        parsed = svgelements.SVG.parse(
            io.BytesIO(ElementTree.tostring(root)), reify=False, on_error="raise"
        )
        shapes = [each for each in parsed.elements() if isinstance(each, svgelements.Shape)]
        shapes = [
            each for each in shapes if each.values.get("visibility") not in ("hidden", "collapse")
        ]
        strokes = [(stroke, shape) for shape in shapes for stroke in _strokes(shape)]
    except (ValueError, TypeError, AttributeError, LookupError, ArithmeticError):
        raise InputError(
            f"The SVG's {_culprit(root)} is faulty: correct its numbers, or save the drawing "
            "again as plain SVG."
        ) from None
    check_count(sum(len(stroke) for stroke, _ in strokes))

    if page and len(strokes) > 1 and _fills_page(strokes[0][0], complex(box.width, box.height)):
        drawing.warnings.append("Left out the rectangle that fills the page, as a background.")
        del strokes[0]
    for stroke in (stroke for stroke, _ in strokes if stroke[0].start == stroke[-1].end):
        drawing.join([stroke])
    drawing.join([stroke for stroke, _ in strokes if stroke[0].start != stroke[-1].end])
    filled = {
        id(stroke)
        for stroke, shape in strokes
        if shape.fill is not None and shape.fill.value is not None
    }
    loose, drawing.loose = drawing.loose, []
    for stroke in loose:  # a fill closes an open path with a line
        drawing.join(
            [
                [*stroke, Bezier((stroke[-1].end, stroke[0].start))]
                if id(stroke) in filled and sum(len(each.sampled()) for each in stroke) > 1
                else stroke
            ]
        )
    return drawing


def _tree(text: str) -> ElementTree.Element:
    """Entities may stand for short texts, as Illustrator's do, but for no other entity or file."""
    builder, parser, depth = ElementTree.TreeBuilder(), expat.ParserCreate(), [0]

    def entity(name: str, _: bool, value: str | None, *rest: Any) -> None:
        if value is None or "&" in value or len(value) * text.count("&") > 10 * len(text):
            raise InputError(
                f"The SVG's entity {quoted(name)} refers to others, or to a file: save it as "
                "plain SVG."
            )

    def start(tag: str, attributes: dict[str, str]) -> None:
        depth[0] += 1
        if depth[0] > MAX_NESTING:
            raise _too_deep()
        plain = {k.removeprefix("xlink:"): v for k, v in attributes.items()}
        own = {
            k.lower().replace("viewbox", "viewBox").replace("aspectratio", "AspectRatio"): v
            for k, v in plain.items()
            if ":" not in k and k != "xmlns"
        }
        builder.start(tag.lower().removeprefix("svg:"), own)

    def end(tag: str) -> None:
        depth[0] -= 1
        builder.end(tag.lower().removeprefix("svg:"))

    parser.EntityDeclHandler, parser.CharacterDataHandler = entity, builder.data
    parser.StartElementHandler, parser.EndElementHandler = start, end
    try:
        # Blank lines may not come before the declaration, and its encoding is settled already.
        parser.Parse(re.sub(r"(?i)^(\s*)<\?xml[^>]*>", r"\1", text), True)
    except expat.ExpatError as error:
        cause = expat.errors.messages[error.code]
        raise InputError(
            f"The SVG is damaged at line {error.lineno} ({cause}): mend that line."
        ) from None
    if (root := builder.close()).tag != "svg":
        raise InputError(
            f"The file is XML of the kind {quoted(root.tag)}: save the outline as SVG or GeoJSON."
        )
    return root


def _prune(parent: ElementTree.Element, warnings: list[str]) -> None:
    """Keep what can draw an outline. Markers, masks and the like hold shapes that do not."""
    kept = []
    for each in parent:
        if each.tag in _UNREAD:
            warnings.append(f"Left out {_UNREAD[each.tag]}.")
        elif not each.get("href", "#").startswith("#") and each.tag == "use":
            warnings.append("Left out a part that lies in another file.")
        elif each.tag in _SHAPES + _GROUPS:
            _prune(each, warnings)
            kept.append(each)
        if each.tag == "symbol":  # drawn only where it is used, and then as a viewport
            each.tag, kept[-1] = (
                "svg" if "viewBox" in each.attrib else "g",
                ElementTree.Element("defs"),
            )
            kept[-1].append(each)
        if each.tag in _SHAPES + _GROUPS and re.search(r"(clip-path|mask)\W+url", str(each.attrib)):
            warnings.append("A clipping path or mask was not applied.")
    parent[:] = kept


def _check_expansion(root: ElementTree.Element) -> None:
    """Each <use> copies what it names, so a small file can stand for a vast drawing."""
    named, pending, count, data = {each.get("id"): each for each in root.iter()}, [(root, 0)], 0, 0
    while pending:
        element, depth = pending.pop()
        count, data = (
            count + 1,
            data + len(re.findall(r"\d[\d.]*", element.get("d", element.get("points", "")))),
        )
        check_count(data // 6)
        if depth > MAX_NESTING:
            raise _too_deep()
        if count > MAX_ELEMENTS:
            raise InputError(
                f"The SVG draws more than {MAX_ELEMENTS:,} elements: save the outline alone."
            )
        used = named.get(element.get("href", "#")[1:]) if element.tag == "use" else None
        pending += [(each, depth + 1) for each in (*element, used) if each is not None]


def _too_deep() -> InputError:
    return InputError(
        f"The SVG nests more than {MAX_NESTING} levels deep, or uses a part within itself: "
        "ungroup it."
    )


def _culprit(root: ElementTree.Element) -> str:
    """The first element that cannot be read even by itself."""
    import svgelements

    for number, each in enumerate(root.iter()):
        alone = ElementTree.Element("svg")
        ElementTree.SubElement(alone, each.tag, each.attrib)
        try:
            parsed = svgelements.SVG.parse(
                io.BytesIO(ElementTree.tostring(alone)), on_error="raise"
            )
            [
                list(_strokes(shape))
                for shape in parsed.elements()
                if isinstance(shape, svgelements.Shape)
            ]
        except (ValueError, TypeError, AttributeError, LookupError, ArithmeticError):
            return (
                f"{each.tag} {quoted(each.get('id'))}"
                if "id" in each.attrib
                else f"element {number}, a {each.tag},"
            )
    return "drawing"


def _strokes(shape: Any) -> Iterator[Stroke]:
    """The transform is applied here, since svgelements does not skew an arc truly."""
    m = shape.transform
    affine: Affine = (complex(m.a, -m.b), complex(m.c, -m.d), complex(m.e, -m.f))
    stroke: Stroke = []
    for each in (*shape.segments(transformed=False), None):
        kind = type(each).__name__
        if kind not in ("Move", "NoneType") and (segment := _segment(each, kind)):
            stroke.append(segment.transformed(affine))
        if kind in ("Move", "NoneType", "Close") and stroke:
            yield stroke
            stroke = []


def _segment(each: Any, kind: str) -> Segment | None:
    if kind == "Arc" and each.sweep:
        centre = complex(each.center)
        major, minor = complex(each.prx) - centre, complex(each.pry) - centre
        spoke = complex(each.start) - centre
        return Arc(
            centre,
            major,
            minor,
            float(np.arctan2((spoke / minor).real, (spoke / major).real)),
            each.sweep,
        )
    names = {"CubicBezier": ("control1", "control2"), "QuadraticBezier": ("control",)}.get(kind, ())
    points = tuple(complex(getattr(each, name)) for name in ("start", *names, "end"))
    return Bezier(points) if len(set(points)) > 1 else None


def _fills_page(stroke: Stroke, page: complex) -> bool:
    corners = np.array([each.start for each in stroke])
    extent = complex(np.ptp(corners.real), np.ptp(corners.imag))
    sides = np.roll(corners, -1) - corners
    upright = len(stroke) == 4 and not (sides.real * sides.imag).any()
    return bool(upright and abs(extent - page) < 0.01 * abs(page))
