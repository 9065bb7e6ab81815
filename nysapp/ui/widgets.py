"""A Panel widget for each parameter of the State, made when it is first wanted."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import panel as pn
import param

from nysapp.quadrature import BUILT_IN, SCHEMES
from nysapp.quadrature.table_rule import OWN
from nysapp.studies.convergence import LADDER
from nysapp.ui.markup import Boxes, Select, Slider, Switch, TextInput, column, mark, piece, styled
from nysapp.ui.state import WORDS, State
from nysapp.ui.words import as_text

# Sliders stop at round values, which a whole class then shares in the cache.
STOPS: dict[str, list[Any]] = {
    "wavenumber": [
        *(0.001, 0.01, 0.1, 0.3, 0.5, 1, 1.5, 2, 2.8, 4, 5, 7, 10, 14, 20, 28, 40, 50, 70),
        *(100, 140, 200, 280, 400, 500),
    ],
    "angle": list(range(0, 360, 5)),
    "n": sorted({*LADDER, 50, 70, 100, 130, 200, 270, 380, 540, 760, 1000, 1650, 2000, 3000, 4000}),
    "smoothing": [k / 20 for k in range(21)],
    "order": list(range(2, 17, 2)),
    "width": [*range(2, 20), *range(20, 40, 2), *range(40, 61, 5)],
    "turn": list(range(0, 360, 10)),
}
_UNITS = {"wavenumber": " ω", "angle": " (°)", "coupling": " η", "impedance": " λ"}
_ANGLES = ("angle", "turn")
_EMPTY = {"coupling": "ω", "tolerance": "off"}
# These stand in a pane's header.
_SMALL = ("target", "block", "eigenvalue", "turn", "beside", "digits", "wavelengths")


class Typed(pn.custom.PyComponent, pn.widgets.WidgetBase):
    """A box for any text, with a slider if there are stops. Panel's own number inputs drop what
    they cannot read; here it goes to `ask`, which can read 2*pi or say what is wrong."""

    value = param.Parameter(None)
    stops = param.List()

    def __init__(self, state: State, word: str, ask: Callable, sections: str) -> None:
        declared, self._state, self._word, self._ask = state.param[word], state, word, ask
        label, self._echoing = declared.label + _UNITS.get(word, ""), False
        super().__init__(value=getattr(state, word), label=label, stops=STOPS.get(word, []))
        look = styled(sections, id=word, title=declared.doc)
        self.box = TextInput(label=self.label, placeholder=_EMPTY.get(word, ""), **look)
        self._view = self.box
        self.box.param.watch(lambda event: self._enter(event.new), "value")
        if self.stops:
            look = styled("slider", title=declared.doc, data_label=f"{declared.label} slider")
            self.slider = Slider(label="", show_value=False, end=1, **look)
            self.slider.param.watch(self._on_slide, ["value", "value_throttled"], onlychanged=False)
            self._drag = object()
            self._view = column("sliding", self.box, self.slider)
        state.param.watch(lambda _: self.echo(), word)
        self.echo()

    def __panel__(self) -> Any:
        return self._view

    def _enter(self, entry: str | float) -> None:
        if not self._echoing:
            self._ask({self._word: entry})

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
        self._echoing, self.value = True, getattr(self._state, self._word)
        self.box.value = as_text(self.value)
        if self.stops:
            place = self.value % 360 if self._word in _ANGLES else (self.value or 0).real
            nearest = int(np.abs(np.subtract(self.stops, place)).argmin())
            self.slider.param.update(end=max(1, len(self.stops) - 1), value=nearest)
            mark(self.slider, data_value=self.box.value)
        self._echoing = False


class Widgets(Mapping[str, Any]):
    """By the words of the address. Each is bound both ways to its parameter."""

    def __init__(self, state: State, ask: Callable[..., None]) -> None:
        self._state, self._ask, self.made = state, ask, dict[str, Any]()

    def __iter__(self) -> Iterator[str]:
        return iter(WORDS)

    def __len__(self) -> int:
        return len(WORDS)

    def __getitem__(self, word: str) -> Any:
        if word not in self.made:
            self.made[word] = self._make(word, self._state.param[word])
        return self.made[word]

    def _make(self, word: str, declared: Any) -> Any:
        small, about = " small" * (word in _SMALL), {"id": word, "title": declared.doc}
        if isinstance(declared, param.ListSelector):
            names = _by_family()
            look = styled("boxes", role="group", aria_label=declared.label, **about)
            look["stylesheets"].append(str(piece("families", names)))
            texts = {name: text for text, name in declared.names.items()}
            return Boxes.from_param(declared, options={texts[k]: k for k in names}, **look)
        if isinstance(declared, param.Selector) and (
            len(declared.objects) > 5 or word == "material"
        ):
            look = styled(f"input menu{small}", **about)
            return Select.from_param(declared, description=None, **look)
        if isinstance(declared, param.Selector):
            look = styled(f"switch {word}", role="radiogroup", aria_label=declared.label, **about)
            return Switch.from_param(declared, inline=True, **look)
        sections = f"input {'number' if isinstance(declared, param.Number) else 'formula'}{small}"
        return Typed(self._state, word, self._ask, sections)


def _by_family() -> dict[str, list[str]]:
    """Each scheme with its family, those of several first. Only built-in ones have a family."""
    families = {k: [e.name for e in BUILT_IN if e.family == v.family] for k, v in SCHEMES.items()}
    own = {name: family if name in family else [name] for name, family in families.items()}
    own[OWN] = [OWN]
    return dict(sorted(own.items(), key=lambda pair: len(pair[1]) == 1))
