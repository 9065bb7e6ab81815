"""Turning what a visitor asks for into a scene: what is good is applied, and the rest explained."""

import copy
import difflib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from nysapp.compute import jobs
from nysapp.compute.job import Job, JobError
from nysapp.compute.limits import Limits
from nysapp.errors import CrossingError, InputError, check_name
from nysapp.export.state_file import read_upload
from nysapp.studies.shapes import Points
from nysapp.ui.reconcile import Resolve, reconcile
from nysapp.ui.scene import Scene
from nysapp.ui.state import DEFAULTS, OWN_CURVES, RULE_WORDS, WORDS
from nysapp.ui.words import as_text, parse

_UPLOADED = {"curve": "uploaded", "corners": "kept", "smoothing": 0, "obstacles": ""}
# A link to one of these that names no scheme has always meant the default one, corners or not.
_LINKED_AS_THEY_ARE = ("square", "l-shape", "teardrop", "drawn", "uploaded")
_CURVE_WORDS = {"curve", *(word for each in OWN_CURVES.values() for word in each)}


@dataclass(frozen=True)
class Reply:
    """What came of a request: the scene to show, and what the visitor must be told."""

    scene: Scene
    errors: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    reset: bool = False  # whether it left the earlier view behind
    warnings: tuple[str, ...] = ()  # of what an upload left out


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
) -> Reply:
    """The current words with others on top, as text or as values; "upload" is a file's bytes. With
    `reset`, start from the defaults, as an address does.

    Making a curve or adapting panels is a job, whose result `resolve` must give. It may raise to
    say "not yet".
    """
    errors: list[InputError] = []
    asked, warnings = dict[str, Any](), ()
    if isinstance(texts.get("upload"), bytes):
        try:
            saved, points, warnings = resolve(
                jobs.attempt(read_upload, texts["upload"], cached=False)
            )
            asked = {"points": points} if points else {}
            texts = {**texts, **({"source": ""} | saved if saved is not None else _UPLOADED)}
            reset = reset or saved is not None
        except InputError as error:
            errors, texts = [error], {}
    for word, text in list(texts.items())[: 2 * len(WORDS)]:
        try:
            if word in WORDS:
                value = text if isinstance(text, Points) else parse(word, as_text(text))
                asked.setdefault(word, value)
            elif difflib.get_close_matches(word[:40].lower(), WORDS, cutoff=0.8):
                check_name("setting", word, WORDS)  # a slip; other words are for other software
        except InputError as error:
            errors.append(error)

    if reset and asked.get("curve") in _LINKED_AS_THEY_ARE:
        asked.setdefault("scheme", DEFAULTS["scheme"])
    if reset:  # points that are too many for a link stay, for the links that name their file
        theirs = asked.get("curve") != "uploaded" or asked.get("source", "") == current["source"]
        kept = ["theme", *("points", "source") * theirs]
        kept += () if asked.keys() & RULE_WORDS else RULE_WORDS  # so no preset destroys a rule
        current = {**DEFAULTS, **{word: current[word] for word in kept}}
    try:
        scene, notices = reconcile(current, asked, limits, resolve)
    except InputError:
        accepted: dict[str, Any] = {}
        for part in _parts(asked):
            try:
                reconcile(current, accepted | part, limits, resolve)
                accepted |= part
            except InputError as error:
                errors.append(error)
        scene, notices = reconcile(current, accepted, limits, resolve)
    crossing = next((error for error in errors if isinstance(error, CrossingError)), None)
    told = tuple(map(str, errors)), notices
    return Reply(replace(scene, crossing=crossing), *told, reset, () if errors else warnings)


def _parts(asked: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The request in pieces that stand or fall alone. A curve's own words stay together."""
    parts: dict[str, dict[str, Any]] = {}
    for word in sorted(asked, key=WORDS.index):
        parts.setdefault("curve" if word in _CURVE_WORDS else word, {})[word] = asked[word]
    return list(parts.values())


def scene_for(texts: Mapping[str, str], limits: Limits, resolve: Resolve = run_here) -> Scene:
    """The scene at an address, or its first fault."""
    reply = change(DEFAULTS, texts, limits, resolve=resolve)
    if reply.errors:
        raise InputError(reply.errors[0])
    return reply.scene
