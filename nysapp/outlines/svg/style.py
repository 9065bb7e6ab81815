"""The cascade: an element's attributes, under the style sheets' rules, under its own style.

tinycss2 and cssselect2 parse. The selectors are matched here, because cssselect2's matcher runs
them as Python, and its work has no bound.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import tinycss2
from cssselect2 import parser as selectors

from nysapp.errors import InputError, quoted
from nysapp.outlines.svg.tree import Element

INHERITED = (
    *("fill", "fill-opacity", "fill-rule", "clip-rule", "color", "visibility"),
    *("stroke", "stroke-opacity", "stroke-width"),
    *("marker", "marker-start", "marker-mid", "marker-end"),
)
UNREAD = (  # these move or reshape what is drawn
    *("filter", "translate", "rotate", "scale", "offset-path", "mask-image", "zoom"),
    *("animation", "animation-name", "all"),
)
_READ = {
    *INHERITED,
    *UNREAD,
    *("display", "opacity", "overflow", "clip-path", "mask", "mask-type"),
    *("transform", "transform-origin", "transform-box", "vector-effect"),
    *("x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "d"),
    *("background", "background-color", "stop-opacity"),
}
MAX_STYLE_TEXT = 1_000_000
_MOST_WORK = 2_000_000  # tests of a selector's part against an element
_UNSEEN_STATES = ("hover", "focus", "active", "visited", "target", "focus-within", "focus-visible")
_SHOWN_MEDIA = re.compile(r"(only )?(screen|all)|\( ?prefers-color-scheme ?: ?light ?\)|")
_OTHER_MEDIA = re.compile(r"(only )?print|(screen and )?\( ?prefers-color-scheme ?: ?dark ?\)")

Style = dict[str, str]
Declarations = tuple[Style, Style]  # the ordinary ones, and those marked !important


@dataclass(frozen=True)
class _Rule:
    rank: tuple[tuple[int, int, int], int]
    selector: Any
    declarations: Declarations


class Styles:
    def __init__(self, elements: Iterable[Element]) -> None:
        self.warnings: list[str] = []
        self._rules: dict[str, list[_Rule]] = defaultdict(list)
        self._own: dict[Element, Style] = {}
        self._classes: dict[Element, set[str]] = {}
        self._inline: dict[str, Declarations] = {}
        self._work = self._text = self._count = 0
        for each in elements:
            if each.tag == "style" and each.attributes.get("type", "").lower() in ("", "text/css"):
                # Embedded fonts and images are long, and say nothing of shapes.
                text = re.sub(r"base64,[\w+/=\s]++", "", "".join(each.text))
                self._check_length(text)
                try:
                    rules = tinycss2.parse_stylesheet(
                        text, skip_comments=True, skip_whitespace=True
                    )
                    self._add(rules, [each.attributes.get("media", "")])
                except RecursionError:
                    raise _unread("brackets nested so deeply") from None

    def of(self, element: Element, parent: Style) -> Style:
        """The element's values, with those that it inherits from the `parent`'s."""
        if element not in self._own:
            self._own[element] = self._cascade(element)
        style = {name: parent[name] for name in INHERITED if name in parent}
        for name, value in self._own[element].items():
            word = value.lower() if len(value) < 20 else value
            if word == "inherit" and name in parent:
                style[name] = parent[name]
            elif word == "initial":
                style.pop(name, None)
            elif word not in ("inherit", "unset", "") and (name, word) != ("color", "currentcolor"):
                style[name] = value
        return style

    def _cascade(self, element: Element) -> Style:
        attributes = element.attributes
        keys = ["*", element.tag, "#" + attributes.get("id", "")]
        keys += ["." + each for each in self._classes_of(element)]
        candidates = [rule for key in keys for rule in self._rules.get(key, ())]
        rules = [each for each in candidates if self._matches(each.selector, element)]
        layers = [each.declarations for each in sorted(rules, key=lambda each: each.rank)]
        layers.append(self._inline_style(attributes.get("style", "")))
        style = {name: value.strip() for name, value in attributes.items() if name in _READ}
        for importance in (0, 1):
            for layer in layers:
                style |= layer[importance]
        return style

    def _inline_style(self, text: str) -> Declarations:
        if text not in self._inline:
            self._check_length(text)
            try:
                self._inline[text] = _declarations(text)
            except RecursionError:
                raise _unread("brackets nested so deeply") from None
        return self._inline[text]

    def _check_length(self, text: str) -> None:
        self._text += len(text)
        if self._text > MAX_STYLE_TEXT:
            raise InputError(
                f"The SVG has over {MAX_STYLE_TEXT:,} characters of styles: save the outline alone."
            )

    def _add(self, rules: list[Any], media: list[str]) -> None:
        for rule in rules:
            if rule.type == "qualified-rule":
                self._add_rule(rule, media)
            elif rule.type == "at-rule" and rule.lower_at_keyword == "import":
                self.warnings.append("Left out a style sheet that lies in another file.")
            elif rule.type == "at-rule" and rule.content:
                keyword, condition = rule.lower_at_keyword, tinycss2.serialize(rule.prelude)
                if keyword in ("media", "supports", "layer", "container", "scope"):
                    condition = condition if keyword == "media" else f"@{keyword}{condition}"
                    inner = tinycss2.parse_rule_list(rule.content, True, True)
                    self._add(inner, [*media, condition])

    def _add_rule(self, rule: Any, media: list[str]) -> None:
        declarations = _declarations(rule.content)
        conditions = [" ".join(each.lower().split()) for each in media]
        if not any(declarations) or any(map(_OTHER_MEDIA.fullmatch, conditions)):
            return
        for each in conditions:
            if not _SHOWN_MEDIA.fullmatch(each):
                raise _unread(f"the condition {quoted(each)}")
        try:
            if len(rule.prelude) > 100_000:
                raise selectors.SelectorError
            parsed = list(selectors.parse(rule.prelude))
        except selectors.SelectorError:
            raise _unread(f"the selector {quoted(tinycss2.serialize(rule.prelude))}") from None
        for each in parsed:
            if each.pseudo_element is None:
                self._count += 1
                found = _Rule((each.specificity, self._count), each.parsed_tree, declarations)
                self._rules[_key(each.parsed_tree)].append(found)

    def _classes_of(self, element: Element) -> set[str]:
        if element not in self._classes:
            self._classes[element] = set(element.attributes.get("class", "").split())
        return self._classes[element]

    def _matches(self, selector: Any, element: Element) -> bool:
        self._work += 1
        if self._work > _MOST_WORK:
            raise InputError(
                "The SVG's style sheets have too many rules for so many elements: save it with "
                "its styles as attributes."
            )
        match selector:
            case selectors.CompoundSelector():
                return all(self._matches(each, element) for each in selector.simple_selectors)
            case selectors.CombinedSelector(combinator=" " | ">"):
                above = element.parent if self._matches(selector.right, element) else None
                while above and not self._matches(selector.left, above):
                    above = above.parent if selector.combinator == " " else None
                return above is not None
            case selectors.LocalNameSelector():
                return element.tag == selector.lower_local_name
            case selectors.IDSelector():
                return element.attributes.get("id") == selector.ident
            case selectors.ClassSelector():
                return selector.class_name in self._classes_of(element)
            case selectors.AttributeSelector(operator=None):
                return selector.lower_name in element.attributes
            case selectors.AttributeSelector(operator="="):
                return element.attributes.get(selector.lower_name) == selector.value
            case selectors.NegationSelector():
                trees = [each.parsed_tree for each in selector.selector_list]
                return not any(self._matches(each, element) for each in trees)
            case selectors.PseudoClassSelector(name="root"):
                return element.parent is None
            case selectors.PseudoClassSelector(name="first-child" | "last-child"):
                siblings = element.parent.children if element.parent else [element]
                return element is siblings[0 if selector.name == "first-child" else -1]
            case selectors.PseudoClassSelector() if selector.name in _UNSEEN_STATES:
                return False
        raise _unread(f"the selector {quoted(selector)}")


def _key(selector: Any) -> str:
    """Something that an element must have to match, so that it need not try every rule."""
    last = selector.right if isinstance(selector, selectors.CombinedSelector) else selector
    for each in reversed(last.simple_selectors):
        if isinstance(each, selectors.IDSelector):
            return "#" + each.ident
        if isinstance(each, selectors.ClassSelector):
            return "." + each.class_name
        if isinstance(each, selectors.LocalNameSelector):
            return str(each.lower_local_name)
    return "*"


def _declarations(content: Any) -> Declarations:
    found: Declarations = ({}, {})
    for each in tinycss2.parse_blocks_contents(content, skip_comments=True, skip_whitespace=True):
        if each.type == "declaration" and each.lower_name in _READ:
            found[each.important][each.lower_name] = tinycss2.serialize(each.value).strip()
        elif each.type == "qualified-rule":
            raise _unread("a rule within a rule")
    return found


def _unread(what: str) -> InputError:
    return InputError(
        f"The SVG's styles have {what}, which is not read: save it with its styles as attributes."
    )
