"""What a visitor's requests do to their work: each is a step of its history, or alters nothing."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from nysapp.compute.limits import Limits
from nysapp.errors import InputError
from nysapp.studies.shapes import Points
from nysapp.ui.changes import OutlineFile, Reply, change, run_here
from nysapp.ui.draft import Displaced
from nysapp.ui.history import History
from nysapp.ui.scene import Scene
from nysapp.ui.scene_builder import Resolve
from nysapp.ui.settings import DEFAULTS, OWN_CURVES, WORDS, Settings

Words = Mapping[str, Any]

# Where the visitor is, which Undo leaves be.
_PLACE = ("tab", "panes", "lesson", "step", "answer", "look", "theme", "enlarged", "bench")
# A zoom or a selection is no step, but comes back with the state that it framed.
_FRAMING = ("window", "zoom", "selected_obstacle")
_OWN_WORDS = {word for words in OWN_CURVES.values() for word in words}


@dataclass(frozen=True)
class Request:
    """Words to change or, with `reset`, the view to go to. Words that depend on the scene are a
    function of it, since other requests may be waiting ahead."""

    words: Words | Callable[[Scene], Words] = field(default_factory=dict)
    reset: bool = False
    gesture: Hashable = None  # shared by the moves of one drag
    travel: Literal["undo", "redo"] | None = None  # in place of words
    opening: bool = False  # the history starts with it
    aside: bool = False  # it is the student's work from before a reload, to come back to

    def words_for(self, scene: Scene) -> Words:
        return self.words(scene) if callable(self.words) else self.words

    def supersedes(self, earlier: "Request") -> bool:
        """Whether the earlier one, if it is still waiting, need not be answered."""
        if self.gesture is not None:
            return self.gesture == earlier.gesture
        if callable(self.words) or callable(earlier.words) or earlier.reset or earlier.opening:
            return False
        return bool(self.words) and self.words.keys() == earlier.words.keys()

    @property
    def can_be_withdrawn(self) -> bool:
        """Whether dropping it has the effect of Undo. A drag has other moves behind it."""
        if self.travel or self.opening or self.aside or self.gesture is not None:
            return False
        return callable(self.words) or _is_edit(self.words, self.reset)


@dataclass(frozen=True)
class Snapshot:
    """A whole state."""

    settings: Settings
    displaced: Displaced
    aside: "Snapshot | None" = None  # the student's own, while a lesson has the controls


class Editor:
    """`reply` is the outcome of the last request."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self.reply = change(DEFAULTS, {}, limits)
        self.history = History(_snapshot(self.reply))
        self._file: OutlineFile | None = None  # only the last, since each may take megabytes
        self._chosen: dict[Points | None, int] = {}  # its outlines that have been shown

    @property
    def outline(self) -> tuple[OutlineFile, int] | None:
        """The file that the curve came from, and its number there: 0 for all outer ones."""
        scene = self.reply.scene
        if self._file and "points" in scene.relevant and scene.settings.points in self._chosen:
            return self._file, self._chosen[scene.settings.points]
        return None

    def apply(self, request: Request, resolve: Resolve = run_here) -> None:
        """If `resolve` raises to say "not yet", nothing has changed."""
        try:
            if request.travel:
                self._travel(request.travel, resolve)
            elif request.aside:
                self._set_aside(request, resolve)
            else:
                self._edit(request, resolve)
        except InputError as error:  # a job that an earlier state needs has failed this time
            self.reply = Reply(self.reply.scene, (str(error),), refused=True)

    def _travel(self, way: str, resolve: Resolve) -> None:
        history = self.history
        states = history.past if way == "undo" else history.future
        if not states:
            self.reply = Reply(replace(self.reply.scene, crossing=None))
            return
        state = states[-1]
        place = {word: history.present.settings[word] for word in _PLACE}
        reply = change(state.settings, place, self._limits, False, resolve, state.displaced)
        if reply.refused:
            raise InputError(reply.errors[0])
        if way == "undo":
            history.undo()
        else:
            history.redo()
        history.present = _snapshot(reply, state.aside)
        self.reply = replace(reply, notices=())

    def _set_aside(self, request: Request, resolve: Resolve) -> None:
        reply = change(DEFAULTS, request.words_for(self.reply.scene), self._limits, True, resolve)
        if not reply.refused:
            self.history.present = _snapshot(self.reply, _snapshot(reply))

    def _edit(self, request: Request, resolve: Resolve) -> None:
        scene = self.reply.scene
        words = request.words_for(scene)
        own = _own_work(self.history.present) if _leaves_lessons(words, request.reset) else None
        start = own or self.history.present
        displaced = None if request.opening else start.displaced
        reply = change(start.settings, words, self._limits, request.reset, resolve, displaced)
        if reply.refused:
            self.reply = replace(reply, scene=replace(scene, crossing=reply.scene.crossing))
            return
        if reply.file:
            self._keep_file(reply, words.get("chosen", 0))
        if request.opening:
            self.history = History(_snapshot(reply))
            self.reply = reply
            return

        after = _successor(start, reply)
        stepped = _work(after.settings) != _work(start.settings)
        if own:
            self.history.record(own)
        # On a tab that needs more nodes N rises, but a look at it is no step.
        if stepped and _is_edit(words, reply.reset):
            self.history.record(after, request.gesture)
        else:
            self.history.present = after

        notices = list(reply.notices)
        if own and not stepped:
            notices.append("Your own settings are back. Undo gives the lesson's again.")
        elif not after.aside:
            notices += _put_aside(start.settings, after, words)
        self.reply = replace(reply, notices=tuple(notices))

    def _keep_file(self, reply: Reply, number: int) -> None:
        if reply.file != self._file:
            self._chosen = {}
        self._file = reply.file
        self._chosen[reply.scene.settings.points] = number


def _snapshot(reply: Reply, aside: Snapshot | None = None) -> Snapshot:
    """Only the Lessons tab keeps work aside."""
    settings = reply.scene.settings
    return Snapshot(settings, reply.scene.displaced, aside if settings.tab == "lessons" else None)


def _successor(state: Snapshot, reply: Reply) -> Snapshot:
    """When a lesson first sets the controls, the state that it replaces is put aside."""
    after = _snapshot(reply, state.aside)
    if not reply.reset:
        return after
    if _work(after.settings) == _work(state.settings):  # Back to another tab, say
        return replace(after, displaced=state.displaced)
    if after.settings.lesson:
        return _snapshot(reply, state.aside or state)
    return after


def _work(settings: Settings) -> dict[str, Any]:
    """The settings whose change is a step. Those of a curve that is not on show are left out."""
    unused = _OWN_WORDS - set(OWN_CURVES.get(settings.curve, ()))
    left_out = {*_PLACE, *_FRAMING, *unused}
    return {word: settings[word] for word in WORDS if word not in left_out}


def _is_edit(words: Words, reset: bool) -> bool:
    return reset or bool(words.keys() - {*_PLACE, *_FRAMING})


def _leaves_lessons(words: Words, reset: bool) -> bool:
    """Given that the visitor is there. An upload is their own work, wherever it is made."""
    if "upload" in words:
        return True
    return words.get("tab", "explore" if reset else "lessons") != "lessons"


def _own_work(state: Snapshot) -> Snapshot | None:
    """What a lesson put aside, in the present place. A student who had set nothing has no work
    to go back to, and may carry on from the lesson."""
    own = state.aside
    if own is None or _work(own.settings) in (_work(DEFAULTS), _work(state.settings)):
        return None
    place = {word: state.settings[word] for word in _PLACE}
    place["answer"] = "hidden"  # it is not about these settings
    return replace(own, settings=own.settings.but(**place))


def _put_aside(before: Settings, state: Snapshot, asked: Words) -> list[str]:
    """A notice, if something of the visitor's own making has left the view as a side effect."""
    after = state.settings
    gone = []
    new_curve = any(before[word] != after[word] for word in ("curve", "points"))
    returns = "curve" in state.displaced.by_limits
    if new_curve and before.curve in OWN_CURVES and "chosen" not in asked and not returns:
        gone.append("curve")
    accounted_for = "obstacles" in asked or "obstacles" in state.displaced.by_limits
    if before.obstacles and not after.obstacles and not accounted_for:
        gone.append("obstacles")
    if before.rule and not after.rule:
        gone.append("table")
    if not gone:
        return []
    return [f"Undo, or Ctrl+Z, brings back your own {' and '.join(gone)}."]
