"""Applying a visitor's change to the settings, to give a scene. An edit stands or falls whole."""

import copy
import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from nysapp.compute import jobs
from nysapp.compute.job import Job, JobError
from nysapp.compute.limits import Limits
from nysapp.errors import CrossingError, InputError, check_name
from nysapp.export.state_file import read_upload
from nysapp.outlines.files import Choice, choices_in
from nysapp.studies.shapes import Points
from nysapp.ui.address import as_text
from nysapp.ui.draft import Displaced, Draft
from nysapp.ui.parsing import by_key, parse
from nysapp.ui.scene import Scene
from nysapp.ui.scene_builder import Resolve, build_scene
from nysapp.ui.settings import DEFAULTS, OWN_CURVES, RULE_WORDS, WORDS, Settings, follow_registry

_UPLOADED = {"curve": "uploaded", "corners": "kept", "smoothing": 0, "obstacles": ""}
_UPLOADED["each_obstacle"] = ""
# A link to one of these that names no scheme has always meant the default one, corners or not.
_LINKED_AS_THEY_ARE = ("square", "l-shape", "teardrop", "drawn", "uploaded")
_CURVE_WORDS = {"curve", *(word for each in OWN_CURVES.values() for word in each)}


@dataclass(frozen=True)
class OutlineFile:
    """An upload that has several outlines to choose from."""

    data: bytes = field(repr=False)
    source: str
    choices: tuple[Choice, ...]
    open_strokes: bool = False


@dataclass(frozen=True)
class Reply:
    """What came of a request: the scene to show, and what the visitor must be told."""

    scene: Scene
    errors: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    reset: bool = False  # whether it left the earlier view behind
    warnings: tuple[str, ...] = ()  # of what was left out
    refused: bool = False  # whether the scene is the earlier one
    file: OutlineFile | None = None  # that the scene's points have just come from


@lru_cache(maxsize=32)  # a lesson asks for the same curve or mesh once for each of its numbers
def run_here(job: Job) -> Any:
    """Run the job in this process, where there is no server to keep waiting."""
    return unwrapped(job.function(*job.arguments))


def unwrapped(outcome: Any) -> Any:
    """The result of a `jobs.attempt`, or its refusal or failure, raised."""
    if isinstance(outcome, JobError):
        raise InputError(str(outcome))
    if isinstance(outcome, InputError):
        raise copy.copy(outcome)  # the original is shared, and must gather no traceback
    return outcome


def change(
    current: Mapping[str, Any],
    texts: Mapping[str, Any],
    limits: Limits,
    reset: bool = False,
    resolve: Resolve = run_here,
    displaced: Displaced | None = None,
) -> Reply:
    """The current settings with others on top, as text or values. If any is refused, none applies.
    With `reset`, start from the defaults, as an address does: then what is good applies.

    Four words are no settings: "upload" is a file's bytes, "chosen" the number of an outline in
    it, "open_strokes" is True to read its open lines too, and "added" is True with one more
    obstacle. `displaced` is the current scene's, if this is an edit of it.

    Making a curve or adapting panels is a job, whose result `resolve` must give. It may raise to
    say "not yet".
    """
    follow_registry()
    current = Settings(current)
    try:
        if isinstance(texts.get("upload"), bytes):
            return _upload(current, texts, limits, reset, resolve, displaced)
        if reset:
            return _visit(current, *_parsed(texts, DEFAULTS), limits, resolve)
        asked, errors = _parsed(texts, current)
        if errors:
            raise errors[0]
        added = texts.get("added") is True
        return _accepted(*build_scene(current, asked, limits, resolve, displaced, added))
    except InputError as error:
        scene, _ = build_scene(current, {}, limits, resolve, displaced)
        return Reply(_with_crossing(scene, [error]), (str(error),), refused=True)


def _accepted(scene: Scene, draft: Draft) -> Reply:
    return Reply(scene, notices=tuple(draft.notices), warnings=tuple(draft.warnings))


def _with_crossing(scene: Scene, errors: list[InputError]) -> Scene:
    crossings = (error for error in errors if isinstance(error, CrossingError))
    return replace(scene, crossing=next(crossings, None))


def _parsed(texts: Mapping[str, Any], start: Settings) -> tuple[dict[str, Any], list[InputError]]:
    asked = {}
    errors = []
    for word, text in list(by_key(texts, start).items())[: 2 * len(WORDS)]:
        try:
            if word in WORDS:
                asked[word] = text if isinstance(text, Points) else parse(word, as_text(text))
            elif difflib.get_close_matches(word[:40].lower(), WORDS, cutoff=0.8):
                check_name("setting", word, WORDS)  # a slip; other words are for other software
        except InputError as error:
            errors.append(error)
    return asked, errors


def _upload(
    current: Settings,
    texts: Mapping[str, Any],
    limits: Limits,
    reset: bool,
    resolve: Resolve,
    displaced: Displaced | None,
) -> Reply:
    """Outlines are an edit. A saved state is an address, but is refused if its curve is."""
    data = texts["upload"]
    number = 0 if reset else texts.get("chosen")
    chosen = (number,) if number else ()
    strokes = texts.get("open_strokes") is True
    saved, points, warnings = resolve(
        jobs.attempt(read_upload, data, chosen, strokes, cached=False)
    )
    words = {word: text for word, text in texts.items() if word != "upload"}
    words |= _UPLOADED if saved is None else {"source": "", **saved}
    if points:
        words["points"] = points
    asked, errors = _parsed(words, current if saved is None and not reset else DEFAULTS)
    if saved is None and not reset:
        if errors:
            raise errors[0]
        reply = _accepted(*build_scene(current, asked, limits, resolve, displaced or Displaced()))
        if chosen or warnings or points.others:  # else it has one outline, and is read but once
            choices = resolve(jobs.attempt(choices_in, data, strokes, cached=False))
            if len(choices) > 1:
                file = OutlineFile(data, asked.get("source", ""), choices, strokes)
                reply = replace(reply, file=file)
        return replace(reply, warnings=(*warnings, *reply.warnings))

    reply = _visit(current, asked, errors, limits, resolve)
    curve = asked.get("curve", words.get("curve", DEFAULTS.curve))
    if errors and reply.scene.settings.curve != curve:
        raise errors[0]
    left_out = tuple(f"Left out of the saved state: {error}" for error in reply.errors)
    return replace(reply, errors=(), warnings=(*warnings, *left_out))


def _visit(
    current: Settings,
    asked: dict[str, Any],
    errors: list[InputError],
    limits: Limits,
    resolve: Resolve,
) -> Reply:
    """The view at an address. Its further faults are added to `errors`."""
    if asked.get("curve") in _LINKED_AS_THEY_ARE:
        asked.setdefault("scheme", DEFAULTS.scheme)
    start = Settings({word: current[word] for word in _outlasting(current, asked)})
    try:
        scene, draft = build_scene(start, asked, limits, resolve)
    except InputError:
        accepted: dict[str, Any] = {}
        for part in _parts(asked):
            try:
                build_scene(start, accepted | part, limits, resolve)
                accepted |= part
            except InputError as error:
                errors.append(error)
        scene, draft = build_scene(start, accepted, limits, resolve)
    reply = _accepted(_with_crossing(scene, errors), draft)
    return replace(reply, errors=tuple(map(str, errors)), reset=True)


def _outlasting(current: Settings, asked: Mapping[str, Any]) -> list[str]:
    """The words that an address leaves be: the theme, and the visitor's own things that it does
    not replace. Points that are too many for a link stay for the links that name their file."""
    kept = ["theme"]
    if asked.get("curve") != "uploaded" or asked.get("source", "") == current.source:
        kept += ["points", "source"]
    if asked.get("curve") != "formula":
        kept.append("formula")
    if not asked.keys() & RULE_WORDS:
        kept += RULE_WORDS
    return kept


def _parts(asked: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The request in pieces that stand or fall alone. A curve's own words stay together."""
    parts: dict[str, dict[str, Any]] = {}
    for word in sorted(asked, key=WORDS.index):
        parts.setdefault("curve" if word in _CURVE_WORDS else word, {})[word] = asked[word]
    if "obstacles" in parts and "each_obstacle" in parts:  # they may fit only at their own sizes
        parts["obstacles"] |= parts.pop("each_obstacle")
    return list(parts.values())


def scene_for(texts: Mapping[str, str], limits: Limits, resolve: Resolve = run_here) -> Scene:
    """The scene at an address, or its first fault."""
    reply = change(DEFAULTS, texts, limits, resolve=resolve)
    if reply.errors:
        raise InputError(reply.errors[0])
    return reply.scene
