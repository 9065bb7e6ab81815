"""A Panel widget for each parameter of the State, made when it is first wanted."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

import numpy as np
import panel as pn
import param

from nysapp.parameters import Choice, ClassChoice, Number, Parameter, Text
from nysapp.problems import catalog
from nysapp.quadrature import BUILT_IN, SCHEMES
from nysapp.quadrature.table_rule import OWN
from nysapp.ui.address import as_text
from nysapp.ui.markup import Boxes, Select, Slider, Switch, TextInput, column, mark, piece, styled
from nysapp.ui.settings import DECLARATIONS, WORDS, word_of
from nysapp.ui.state import State

# These stand in a pane's header.
_SMALL = (
    *("target", "block", "eigenvalue", "turn", "beside", "digits", "wavelengths"),
    *("sweep_from", "sweep_to", "sweep_depth", "drum_mode"),
)
_OF_THE_SCENE = (
    "sweep_over",
    "sweep_quantity",
    "selected_obstacle",
)  # menus whose entries the controls fill in
_INLINE = ("family", "integral_rule", "published")  # menus beside their labels
_SWITCHES = {"corners": "labelled", "sweep_of": "bench"}  # that look like another
_LONGEST_SWITCH = 20  # characters in all of a declared choice's words; more need a menu


class Typed(pn.custom.PyComponent, pn.widgets.WidgetBase):
    """A box for any text, with a slider if there are stops, or a menu if there are examples.
    Panel's own number inputs drop what they cannot read; here it goes to `ask`, which can read 2*pi
    or say what is wrong."""

    value = param.Parameter(None)
    stops = param.List()

    def __init__(self, state: State, word: str, ask: Callable, sections: str) -> None:
        self._state = state
        self._word = word
        self._ask = ask
        self._echoing = False
        self._declared = declared = DECLARATIONS[word]
        stops = list(declared.slider_stops) if isinstance(declared, Number) else []
        super().__init__(value=getattr(state, word), label=_label(declared), stops=stops)
        tooltip = state.param[word].doc
        empty = declared.empty if isinstance(declared, Number) else ""
        look = styled(sections, id=word_of(word), title=tooltip)
        self.box = TextInput(label=self.label, placeholder=empty, **look)
        self._view = self.box
        self.box.param.watch(lambda event: self._enter(event.new), "value")
        if self.stops:
            look = styled("slider", title=tooltip, data_label=f"{declared.label} slider")
            self.slider = Slider(label="", show_value=False, end=1, **look)
            self.slider.param.watch(self._on_slide, ["value", "value_throttled"], onlychanged=False)
            self._drag = object()
            self._view = column("sliding", self.box, self.slider)
        self.examples = None
        if isinstance(declared, Text) and declared.examples:
            look = styled("input menu small examples", title="Fill the box with an example")
            options = {"Examples": "", **declared.examples}
            self.examples = Select(label="Examples", options=options, **look)
            self.examples.param.watch(self._on_example, "value")
            self._view = column("exemplified", self.box, self.examples)
        state.param.watch(lambda _: self.echo(), word)
        self.echo()

    def __panel__(self) -> Any:
        return self._view

    def _enter(self, entry: str | float) -> None:
        if not self._echoing:
            self._ask({self._word: entry})

    def _on_example(self, event: Any) -> None:
        if event.new:
            self._enter(event.new)

    def _on_slide(self, *events: Any) -> None:
        """All the stops that one drag passes are one step back."""
        moved = any(event.name == "value" and event.old != event.new for event in events)
        if moved and not self._echoing:
            self._ask({self._word: self.stops[self.slider.value]}, gesture=self._drag)
        if any(event.name == "value_throttled" for event in events):  # the hand has let go
            self._drag = object()

    @param.depends("value", watch=True)
    def _pass_on(self) -> None:
        try:
            if not self._echoing:
                setattr(self._state, self._word, self.value)
        except ValueError:  # text, or out of bounds: it goes the way of what is typed
            self._enter(self.value)
            self.echo()

    @param.depends("stops", watch=True)
    def echo(self) -> None:
        """Show the state's value, in place of whatever was typed."""
        self._echoing = True
        self.value = getattr(self._state, self._word)
        self.box.value = as_text(self.value)
        if self.stops:
            place = (self.value or 0).real
            if getattr(self._declared, "page_range", None) == (-360, 360):  # a direction
                place %= 360
            nearest = int(np.abs(np.subtract(self.stops, place)).argmin())
            self.slider.param.update(end=max(1, len(self.stops) - 1), value=nearest)
            mark(self.slider, data_value=self.box.value)
        if self.examples is not None:
            self.examples.value = ""
        self._echoing = False


class Widgets(Mapping[str, Any]):
    """By the words of the address. Each is bound both ways to its parameter."""

    def __init__(self, state: State, ask: Callable[..., None]) -> None:
        self._state = state
        self._ask = ask
        self.made: dict[str, Any] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(WORDS)

    def __len__(self) -> int:
        return len(WORDS)

    def __getitem__(self, word: str) -> Any:
        if word not in self.made:
            self.made[word] = self._make(word)
        return self.made[word]

    def _make(self, word: str) -> Any:
        declared = DECLARATIONS[word]
        bound = self._state.param[word]
        about = {"id": word_of(word), "title": bound.doc}
        small = " small" if word in _SMALL else ""
        if word == "problem":
            return self._problem_menu(about)
        if word in _OF_THE_SCENE:
            look = styled(f"input menu {'small' if 'sweep' in word else 'inline'}", **about)
            menu = Select(label=declared.label, options=[getattr(self._state, word)], **look)
            menu.param.watch(lambda event: setattr(self._state, word, event.new or ""), "value")
            return menu
        if isinstance(bound, param.ListSelector):
            names = _by_family()
            look = styled("boxes", role="group", aria_label=bound.label, **about)
            look["stylesheets"].append(str(piece("families", names)))
            texts = {name: text for text, name in bound.names.items()}
            return Boxes.from_param(bound, options={texts[k]: k for k in names}, **look)
        if not isinstance(bound, param.Selector):
            kind = "number" if isinstance(declared, Number) else "formula"
            return Typed(self._state, word, self._ask, f"input {kind}{small}")

        if isinstance(declared, Choice) and len("".join(declared.choices)) <= _LONGEST_SWITCH:
            sections = "switch labelled"
        elif isinstance(declared, Choice | ClassChoice) or word in _INLINE:
            return Select.from_param(
                bound, description=None, **styled("input menu inline", **about)
            )
        elif len(bound.objects) > 5 and word != "tab":
            return Select.from_param(
                bound, description=None, **styled(f"input menu{small}", **about)
            )
        else:
            sections = f"switch {_SWITCHES.get(word, word)}"
        look = styled(sections, role="radiogroup", aria_label=bound.label, **about)
        return Switch.from_param(bound, inline=True, **look)

    def _problem_menu(self, about: dict[str, str]) -> Any:
        """Panel's `from_param` gives no groups."""
        state = self._state
        look = styled("input menu", **about)
        menu = Select(label="Problem", groups=problem_groups(), value=state.problem, **look)
        menu.param.watch(lambda event: setattr(state, "problem", event.new), "value")

        def follow(_: Any) -> None:
            if state.problem not in menu.values:  # a program may ask for one that is ruled out
                menu.groups = problem_groups()
            menu.value = state.problem

        state.param.watch(follow, "problem")
        return menu


def problem_groups(barred: Collection[str] = ()) -> dict[str, dict[str, str]]:
    """The problem menu's texts and names, under their headings."""
    groups: dict[str, dict[str, str]] = {}
    for text, name in State.param["problem"].names.items():
        if name not in barred:
            groups.setdefault(catalog.group_of(name) or "Your own", {})[text] = name
    return groups


def _label(declared: Parameter) -> str:
    label = f"{declared.label} {declared.symbol}".strip()
    if isinstance(declared, Number) and declared.angle:
        return f"{label} (°)"
    return label


def _by_family() -> dict[str, list[str]]:
    """Each scheme with its family, those of several first. Only built-in ones have a family."""
    families = {k: [e.name for e in BUILT_IN if e.family == v.family] for k, v in SCHEMES.items()}
    own = {name: family if name in family else [name] for name, family in families.items()}
    own[OWN] = [OWN]
    return dict(sorted(own.items(), key=lambda pair: len(pair[1]) == 1))
