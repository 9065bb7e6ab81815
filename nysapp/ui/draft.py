"""The settings while a request is being worked out, and which of them are the visitor's own."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from nysapp.quadrature.table_rule import OWN
from nysapp.ui.settings import RULE_WORDS, Settings

Values = Mapping[str, Any]  # of some of the settings

# To ask for one of these is to choose the others too.
_IMPLIED = {
    "n": ("tolerance",),
    "tolerance": ("scheme", "n"),
    "scheme": ("tolerance",),
    "wavelengths": ("wavenumber",),
    **dict.fromkeys(RULE_WORDS, ("scheme",)),
}


@dataclass(frozen=True)
class Displaced:
    """The visitor's own values of the settings that have given way."""

    by_shape: Mapping[str, Any] = field(default_factory=dict)
    by_limits: Mapping[str, Any] = field(default_factory=dict)  # of the scheme or the problem
    curves: int = 1  # how many their own N was for


class Draft:
    """What was not asked for may give way. The visitor's own value is then remembered, and comes
    back when the reason has gone."""

    def __init__(self, current: Settings, asked: Values, displaced: Displaced) -> None:
        self.current = current
        self.asked = asked
        self.changed = {word for word in asked if asked[word] != current[word]}
        self.notices: list[str] = []
        self.warnings: list[str] = []

        chosen = set(asked)
        for word in asked:
            chosen.update(_IMPLIED.get(word, ()))
        self.by_shape = _without(displaced.by_shape, chosen)
        self.curves = displaced.curves
        # Limits are applied afresh to each request.
        self.by_limits: dict[str, Any] = {}
        self.settings = current.but(**_without(displaced.by_limits, chosen)).but(**asked)
        if asked.keys() & RULE_WORDS and "scheme" not in asked:  # to change a rule is to choose it
            self.set(scheme=OWN)
        self._chosen = chosen
        self._explained = set(chosen)

    @property
    def displaced(self) -> Displaced:
        return Displaced(self.by_shape, self.by_limits, self.curves)

    def set(self, **values: Any) -> None:
        """Change these, with nothing to remember."""
        self.settings = self.settings.but(**values)

    def suit(self, **values: Any) -> None:
        """Give way to the shape."""
        self._give_way(self.by_shape, values)

    def limit(self, **values: Any) -> None:
        """Give way to what the scheme and the problem can take."""
        self._give_way(self.by_limits, values)

    def _give_way(self, kept: dict[str, Any], values: Values) -> None:
        for word, value in values.items():
            if word not in self._chosen and value != self.settings[word]:
                kept.setdefault(word, self.settings[word])
        self.set(**values)

    def restore(self, *words: str) -> None:
        """Take back what gave way to the last shape."""
        for word in self.by_shape.keys() & words:
            self.set(**{word: self.by_shape.pop(word)})

    def explain(self, notice: str | None, *words: str) -> None:
        """Say why these words gave way, unless they had done so already."""
        self._explained.update(words)
        news = any(
            self.settings[word] != self.current[word] or word in self.asked for word in words
        )
        if notice and news:
            self.notices.append(notice)

    def has_returned(self, word: str) -> bool:
        """Whether it has changed, though it was neither asked for nor explained."""
        return word not in self._explained and self.settings[word] != self.current[word]


def _without(values: Values, words: set[str]) -> dict[str, Any]:
    return {word: value for word, value in values.items() if word not in words}
