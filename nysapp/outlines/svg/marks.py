"""The walk through an SVG's elements, which lists the marks that a viewer paints, in order."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from nysapp.errors import InputError, quoted
from nysapp.outlines.painting import Paint
from nysapp.outlines.segments import (
    Affine,
    Stroke,
    bounds,
    check_count,
    composed,
    rounded_rectangle,
)
from nysapp.outlines.svg import values
from nysapp.outlines.svg.shapes import SHAPES, closed, strokes_of
from nysapp.outlines.svg.style import UNREAD, Style, Styles
from nysapp.outlines.svg.tree import MAX_NESTING, Element, Unread, check_element_count, too_deep
from nysapp.outlines.svg.values import IDENTITY, WHITE, Box, Colour, length, shift

_GROUPS = ("svg", "g", "a", "switch", "use")
_TEXT = "Left out text, until it is converted to paths."
_LEFT_OUT = {
    "text": _TEXT,
    "flowroot": _TEXT,
    "foreignobject": _TEXT,
    "image": "Left out an image.",
}
_SIZED = ("rect", "circle", "ellipse", "line")  # whose lengths may be percentages
_ANIMATIONS = ("set", "animate", "animatetransform", "animatemotion")
_MARKERS = ("marker", "marker-start", "marker-mid", "marker-end")

Clip = tuple[Paint, ...]


@dataclass(frozen=True, eq=False)
class Mark:
    """A shape on the page, with the colours of its inside and of its line. None is unpainted."""

    strokes: list[Stroke]
    fill: Colour | None
    rule: Literal["nonzero", "evenodd"]
    line: Colour | None
    line_width: float
    clips: tuple[Clip, ...]
    opaque: bool = True  # whether its fill hides what lies below

    def filled(self, colour: Colour | None) -> Paint:
        return Paint([closed(each) for each in self.strokes], self.rule, colour, self.clips)


@dataclass(frozen=True)
class Context:
    """What an element takes from those above it."""

    affine: Affine
    size: complex  # of the viewport, in its user units
    style: Style
    clips: tuple[Clip, ...] = ()
    depth: int = 0
    opacity: float = 1.0
    purpose: Literal["paint", "clip", "measure"] = "paint"

    def within(self, affine: Affine) -> "Context":
        return replace(self, affine=composed(self.affine, affine))

    def clipped(self, clip: Clip) -> "Context":
        return replace(self, clips=(*self.clips, clip))

    def clipped_to(self, box: Box) -> "Context":
        stroke = [each.transformed(self.affine) for each in rounded_rectangle(*box)]
        return self.clipped((Paint([stroke], "nonzero"),))


class Walk:
    def __init__(self, elements: list[Element]) -> None:
        self.styles = Styles(elements)
        self.warnings = dict.fromkeys(self.styles.warnings)
        self._named = {each.attributes.get("id"): each for each in reversed(elements)}
        self._elements = self._segments = 0
        # An element may be used thousands of times, and its text is read only once.
        self._shapes: dict[tuple[Element, str], list[Stroke]] = {}
        self._transforms: dict[str, Affine] = {}
        self._clear: dict[Element, bool] = {}
        for each in elements:
            if each.tag in _ANIMATIONS:
                raise _refusal(each, Unread("an animation"))

    def marks(
        self, element: Element, context: Context, user: Style | None = None
    ) -> Iterator[Mark]:
        """`user` is the style of the <use> that asks for this element, if one does."""
        self._elements += 1
        check_element_count(self._elements)
        if context.depth > MAX_NESTING:
            raise too_deep()
        used_symbol = element.tag == "symbol" and user is not None
        if not (element.tag in (*SHAPES, *_GROUPS, *_LEFT_OUT) or used_symbol):
            return
        try:
            style = self.styles.of(element, context.style)
            if self._is_shown(element, style, context):
                opacity = context.opacity * min(values.opacity(style.get("opacity", "1")), 1)
                context = replace(context, style=style, depth=context.depth + 1, opacity=opacity)
                context = self._placed(element, context, user)
                yield from self._content(element, self._clipped(element, context, user), user)
        except Unread as error:
            raise _refusal(element, error) from None

    def _is_shown(self, element: Element, style: Style, context: Context) -> bool:
        if _word(style, "display") == "none" or not _is_for_us(element):
            return False
        if context.purpose == "paint" and values.opacity(style.get("opacity", "1")) <= 0:
            return False
        for name in UNREAD:
            if _word(style, name) not in ("", "none") and element.tag not in _LEFT_OUT:
                raise Unread(f"the property {name}")
        return True

    def _content(self, element: Element, context: Context, user: Style | None) -> Iterator[Mark]:
        style = context.style
        hidden = _word(style, "visibility") in ("hidden", "collapse")
        if element.tag in SHAPES:
            if not hidden or context.purpose == "measure":
                yield from self._shape(element, context)
        elif element.tag in _LEFT_OUT:
            if context.purpose != "paint":
                raise Unread("a part in shaping something else")
            if not hidden:
                self.warnings[_LEFT_OUT[element.tag]] = None
        elif element.tag == "use":
            yield from self._used(element, context)
        else:
            if element.tag in ("svg", "symbol") and element.parent:
                context = _in_viewport(element, context, user or {})
            children = element.children
            if element.tag == "switch":
                drawn = (*SHAPES, *_GROUPS, *_LEFT_OUT)
                check_element_count(self._elements + len(children))
                children = [each for each in children if each.tag in drawn and _is_for_us(each)][:1]
            for child in children:
                yield from self.marks(child, context)

    def _used(self, element: Element, context: Context) -> Iterator[Mark]:
        address = element.attributes.get("href", "#")[:1000].strip()
        if not address.startswith("#"):
            self.warnings["Left out a part that lies in another file."] = None
        elif address[1:] not in self._named:
            self.warnings[f"Left out the part {quoted(address)}, which the file lacks."] = None
        else:
            yield from self.marks(self._named[address[1:]], context, context.style)

    def _shape(self, element: Element, context: Context) -> Iterator[Mark]:
        style, affine = context.style, context.affine
        key = element, repr(context.size) if element.tag in _SIZED else ""
        if key not in self._shapes:
            self._shapes[key] = strokes_of(element, style, context.size)
        self._segments += sum(map(len, self._shapes[key]))
        check_count(self._segments)
        strokes = [[each.transformed(affine) for each in stroke] for stroke in self._shapes[key]]
        scale = abs((affine[0].conjugate() * affine[1]).imag) ** 0.5
        if not (strokes and scale):
            return
        rule = _word(style, "fill-rule" if context.purpose == "paint" else "clip-rule")
        mark = Mark(
            strokes, WHITE, "evenodd" if rule == "evenodd" else "nonzero", None, 0, context.clips
        )
        if context.purpose != "paint":
            yield mark
            return

        fill, opacity = self._paint(style, "fill", "black")
        if element.tag == "line":
            fill = None
        line, _ = self._paint(style, "stroke", "none")
        width = 0.0
        if line:
            width = length(style.get("stroke-width", "1"), values.diagonal(context.size))
            line = line if width > 0 else None
            width = 0 if _word(style, "vector-effect") == "non-scaling-stroke" else scale * width
        if any(_word(style, name) not in ("", "none") for name in _MARKERS):
            self.warnings["Left out the markers on a line, such as arrowheads."] = None
        opaque = opacity * context.opacity > 0.99
        yield replace(mark, fill=fill, line=line, line_width=width, opaque=opaque)

    def _paint(self, style: Style, name: str, default: str) -> tuple[Colour | None, float]:
        """The colour of the fill or the stroke, which is None if it is clear, and its opacity."""
        text = style.get(name, default)
        opacity = values.opacity(style.get(f"{name}-opacity", "1"))
        if opacity <= 0:
            return None, 0
        if reference := values.reference(text):
            if server := self._named.get(reference[0]):
                return (None, 0) if self._is_clear(server) else (("url", reference[0]), opacity)
            text = reference[1] or "none"
        if text[:20].lower() == "currentcolor":
            text = style.get("color", "black")
        colour, own_opacity = values.colour(text)
        return (colour, opacity * own_opacity) if own_opacity > 0 else (None, 0)

    def _is_clear(self, gradient: Element) -> bool:
        if gradient not in self._clear:
            stops = [self.styles.of(each, {}) for each in gradient.children if each.tag == "stop"]
            opacities = [values.opacity(each.get("stop-opacity", "1")) for each in stops]
            self._clear[gradient] = max(opacities, default=1) <= 0
        return self._clear[gradient]

    def _placed(self, element: Element, context: Context, user: Style | None) -> Context:
        style = context.style
        if "transform" in style and element.parent and element.tag != "symbol":
            corner, size = 0j, context.size
            if _word(style, "transform-box") in ("fill-box", "content-box"):
                corner, size = self._box(element, context, user)
            elif _word(style, "transform-box") not in ("", "view-box"):
                raise Unread(f"the transform-box {quoted(style['transform-box'])}")
            origin = corner + values.origin(style.get("transform-origin", "0 0"), size)
            context = context.within(
                values.about(origin, self._transform(style["transform"], size))
            )
        if element.tag == "use":
            context = context.within(shift(_point(style, context.size)))
        return context

    def _transform(self, text: str, size: complex) -> Affine:
        if text not in self._transforms:
            if "%" in text:
                self._segments += len(text) // 10
                check_count(self._segments)
                return values.transform(text, size)
            self._transforms[text] = values.transform(text, size)
        return self._transforms[text]

    def _box(self, element: Element, context: Context, user: Style | None) -> Box:
        """Round the element's shapes, painted or not, in its own coordinates."""
        plain = replace(context, affine=IDENTITY, clips=(), purpose="measure")
        marks = self._content(element, plain, user)
        segments = [each for mark in marks for stroke in mark.strokes for each in stroke]
        low, high = bounds(segments) if segments else (0j, 0j)
        return low, high - low

    def _clipped(self, element: Element, context: Context, user: Style | None) -> Context:
        for name, tag in (("clip-path", "clippath"), ("mask", "mask")):
            text = context.style.get(name, "none")
            if text == "none" or context.purpose == "measure":
                continue
            reference = values.reference(text)
            if not reference:
                raise Unread(f"the {name} {quoted(text)}")
            source = self._named.get(reference[0])
            if source is None or source.tag != tag:  # which a browser passes over
                continue
            style = self._inherited(source)
            inner = replace(context, style=style, clips=(), opacity=1.0, purpose="clip")
            units = source.attributes.get("maskcontentunits" if tag == "mask" else "clippathunits")
            if units == "objectBoundingBox":
                corner, size = self._box(element, context, user)
                inner = inner.within((size.real, 1j * size.imag, corner))
            if tag == "mask":
                context = context.clipped_to(self._mask_region(source, element, context, user))
                context = context.clipped(self._mask(source, replace(inner, purpose="paint")))
            else:
                context = context.clipped(self._clip(source, inner))
        return context

    def _inherited(self, element: Element) -> Style:
        return self.styles.of(element, self._inherited(element.parent) if element.parent else {})

    def _clip(self, source: Element, context: Context) -> Clip:
        if context.depth > MAX_NESTING:
            raise too_deep()
        if context.style.get("clip-path", "none") != "none":
            raise Unread("a clipping path that is itself clipped")
        context = self._placed(source, context, None)
        children = [each for each in source.children if each.tag not in ("g", "svg", "a", "switch")]
        check_element_count(self._elements + len(source.children))
        return tuple(mark.filled(WHITE) for each in children for mark in self.marks(each, context))

    def _mask(self, source: Element, context: Context) -> Clip:
        """Black hides, and any other colour shows."""
        by_opacity = _word(context.style, "mask-type") == "alpha"
        paints = []
        for mark in (mark for each in source.children for mark in self.marks(each, context)):
            if mark.line or (mark.fill and mark.fill[0] == "url"):
                raise Unread("a mask with lines, gradients or patterns in it")
            if mark.fill and (by_opacity or any(mark.fill)):
                paints.append(mark.filled(WHITE))
            elif mark.fill and mark.opaque:
                paints.append(mark.filled(None))
        return tuple(paints)

    def _mask_region(
        self, mask: Element, element: Element, context: Context, user: Style | None
    ) -> Box:
        given = {"x": "-10%", "y": "-10%", "width": "120%", "height": "120%"} | mask.attributes
        if given.get("maskunits") == "userSpaceOnUse":
            return _point(given, context.size), _point(given, context.size, "width", "height")
        corner, size = self._box(element, context, user)
        shares = _point(given, 1 + 1j), _point(given, 1 + 1j, "width", "height")
        start, span = (complex(z.real * size.real, z.imag * size.imag) for z in shares)
        return corner + start, span


def _word(style: Style, name: str) -> str:
    return style.get(name, "")[:30].lower()


def _point(given: Style, size: complex, x: str = "x", y: str = "y") -> complex:
    return complex(length(given.get(x, "0"), size.real), length(given.get(y, "0"), size.imag))


def _is_for_us(element: Element) -> bool:
    """Whether a viewer in English with no editor's extensions draws it."""
    attributes = element.attributes
    extensions = attributes.get("requiredextensions", "xhtml")
    return extensions.endswith("xhtml") and "en" in attributes.get("systemlanguage", "en")[:200]


def _in_viewport(element: Element, context: Context, user: Style) -> Context:
    """Inside an inner <svg> or a <symbol>, whose size a <use> may set."""
    given = {"width": "100%", "height": "100%"}
    for style in (context.style, user):
        given |= {name: style[name] for name in given if style.get(name, "auto") != "auto"}
    box = values.view_box(element.attributes.get("viewbox"))
    context = context.within(shift(_point(context.style, context.size)))
    if cmath.isnan(context.size) and not box and "100%" in given.values():
        return context
    size = _point(given, context.size, "width", "height")
    if _word(context.style, "overflow") not in ("visible", "auto"):
        context = context.clipped_to((0j, size))
    if box:
        aspect = element.attributes.get("preserveaspectratio", "")
        return replace(context.within(values.fitted(box, size, aspect)), size=box[1])
    return replace(context, size=size)


def _refusal(element: Element, error: Unread) -> InputError:
    return InputError(
        f"The SVG's {element.name} has {error}, which is not read: correct or remove that, or "
        "save the outline as plain paths."
    )
