"""An SVG's elements, with names in lower case and without the usual prefixes."""

import re
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from nysapp.errors import InputError, quoted

MAX_NESTING, MAX_ELEMENTS = 100, 20_000


@dataclass(eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    parent: "Element | None" = field(default=None, repr=False)
    children: list["Element"] = field(default_factory=list, repr=False)
    text: list[str] = field(default_factory=list, repr=False)

    @property
    def name(self) -> str:
        """As a message calls it."""
        if "id" in self.attributes:
            return f"{self.tag[:40]} {quoted(self.attributes['id'])}"
        return f"{self.tag[:40]} on line {self.line}"


def elements_of(text: str) -> list[Element]:
    """In the file's order, so the root is first. Entities may stand for short texts, as
    Illustrator's do, but for no other entity or file."""
    parser = expat.ParserCreate("utf-8")
    elements: list[Element] = []
    unclosed: list[Element] = []
    references, tags = text.count("&"), text.count("<")
    prefixes = ["svg:"]

    def entity(name: str, _: bool, value: str | None, *rest: Any) -> None:
        if value is None or "&" in value or len(value) * references > 2 * len(text) + 100_000:
            raise InputError(
                f"The SVG's entity {quoted(name)} refers to others, or to a file: save it as "
                "plain SVG."
            )

    def default(_: str, name: str, kind: str, value: str | None, required: int) -> None:
        if value and len(value) * tags > 2 * len(text) + 100_000:
            raise InputError(f"The SVG's default for {quoted(name)} is too long: save plain SVG.")

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(unclosed) >= MAX_NESTING:
            raise too_deep()
        check_element_count(len(elements) // 5)  # many draw nothing, as a text's letters
        if not elements and tag.endswith(":svg"):
            prefixes[0] = tag.removesuffix("svg").lower()
        own = {"href" if k.endswith(":href") else k.lower(): v for k, v in attributes.items()}
        parent = unclosed[-1] if unclosed else None
        element = Element(
            tag.lower().removeprefix(prefixes[0]), own, parser.CurrentLineNumber, parent
        )
        if parent:
            parent.children.append(element)
        elements.append(element)
        unclosed.append(element)

    parser.EntityDeclHandler = entity
    parser.AttlistDeclHandler = default
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: unclosed.pop()
    parser.CharacterDataHandler = lambda data: unclosed[-1].text.append(data)
    try:
        # Blank lines may not come before the declaration, and its encoding is settled already.
        parser.Parse(
            re.sub(r"(?i)^(\s*+)<\?xml\s[^>]*>", r"\1", text).encode(errors="replace"), True
        )
    except expat.ExpatError as error:
        cause = expat.errors.messages[error.code]
        raise InputError(
            f"The SVG is damaged at line {error.lineno} ({cause}): mend that line."
        ) from None
    if elements[0].tag != "svg":
        raise InputError(
            f"The file is XML of the kind {quoted(elements[0].tag)}: save the outline as SVG or "
            "GeoJSON."
        )
    return elements


def check_element_count(count: int) -> None:
    if count > MAX_ELEMENTS:
        raise InputError(
            f"The SVG draws more than {MAX_ELEMENTS:,} elements: save the outline alone."
        )


def too_deep() -> InputError:
    return InputError(
        f"The SVG nests more than {MAX_NESTING} levels deep, or uses a part within itself: "
        "ungroup it."
    )


class Unread(ValueError):
    """What an element has that is not understood, as the end of a sentence about it."""
