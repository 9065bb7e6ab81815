"""Reading a step's exercise block, whose lines are `key: value`."""

import re
from collections import defaultdict
from dataclasses import replace

from markupsafe import Markup

from nysapp.errors import InputError, check_name, check_number, quoted
from nysapp.text import parse_number
from nysapp.ui.lessons.exercise import Exercise, Option, SceneAt
from nysapp.ui.lessons.prose import Fault, at_line, inline
from nysapp.ui.parsing import check_settings, settings_in

_KINDS = {"option": "choice", "predict": "number", "reach": "goal"}
_ONLY_FOR = {"pick": "option", "within": "predict", "solution": "reach"}
_REPEATED = ("option", "reach", "vary")
_KEYS = (*_KINDS, *_ONLY_FOR, "name", "hint", "vary")
_MOST_VALUES, _MOST_LINES = 1000, 26

Lines = dict[str, list[tuple[int, str]]]  # by key, each with its number


def read_exercise(
    lines: list[str], fence: range, title: str, settings: dict[str, str], controls: tuple[str, ...],
    scene_at: SceneAt, cautions: list[str],
) -> Exercise:  # fmt: skip
    given, first = _by_key(lines, fence), fence[0] + 1
    kinds = [key for key in _KINDS if given[key]]
    if len(kinds) != 1:
        raise Fault(first, "An exercise is of one kind: give it option, predict or reach lines.")
    for key, kind in _ONLY_FOR.items():
        if given[key] and kind not in kinds:
            raise Fault(given[key][0][0], f"A {key} line needs a {kind} line: leave it out.")
    name = given["name"][0][1] if given["name"] else title
    exercise = Exercise(
        key="-".join(re.findall(r"\w+", name.lower())) or "exercise",
        kind=_KINDS[kinds[0]],
        settings=settings,
        hint=Markup().join(inline(text, line, cautions) for line, text in given["hint"]),
        varied=dict(_varied(line, text, settings, scene_at) for line, text in given["vary"]),
        scene_at=scene_at,
    )
    if exercise.kind == "choice":
        exercise = _choice(exercise, given, cautions)
    elif exercise.kind == "number":
        exercise = _number(exercise, given)
    else:
        exercise = _goal(exercise, given, controls)
    needs_bound = exercise.kind == "goal" or (exercise.kind == "choice" and not exercise.pick)
    for (line, _), text in zip(given[kinds[0]], exercise.criteria, strict=True):
        with at_line(line):
            _check_criterion(exercise, text, needs_bound)
    return exercise


def _by_key(lines: list[str], fence: range) -> Lines:
    given: Lines = defaultdict(list)
    if len(fence) > _MOST_LINES:
        raise Fault(fence[0] + 1, f"An exercise has at most {_MOST_LINES} lines: split it.")
    for number in (each for each in fence[1:-1] if lines[each].strip()):
        with at_line(number + 1):
            key, colon, text = lines[number].partition(":")
            if not colon:
                raise InputError(f"{quoted(key.strip())} has no key: write it as hint: Look again.")
            key = check_name("key", key.strip().lower(), _KEYS)
            if given[key] and key not in _REPEATED:
                raise InputError(f"An exercise has one {key} line: join the two.")
            given[key].append((number + 1, text.strip()))
    return given


def _varied(
    line: int, text: str, settings: dict[str, str], scene_at: SceneAt
) -> tuple[str, tuple[str, ...]]:
    """`word = a, b, c`, or `word = first to last by step`."""
    word, equals, rest = (each.strip() for each in text.partition("="))
    with at_line(line):
        if not (equals and rest):
            raise InputError("Say what varies, as in vary: wavenumber = 5 to 9 by 0.5.")
        values = tuple(each.strip() for each in rest.split(","))
        if spaced := re.fullmatch(r"(\S+) +to +(\S+)(?: +by +(\S+))?", rest):
            first, last, step = (parse_number("The range", each or "1") for each in spaced.groups())
            steps = (last - first) / check_number("The step", step, 1e-300, 1e300)
            count = int(check_number("The number of steps", steps, 0, _MOST_VALUES) + 1e-9) + 1
            values = tuple(f"{first + k * step:.12g}" for k in range(count))
        for value in values[:_MOST_VALUES]:
            check_settings(settings | {word: value})
        for value in (values[0], values[-1]):  # some limits depend on the problem
            scene_at(settings | {word: value})
    return word, values


def _choice(exercise: Exercise, given: Lines, cautions: list[str]) -> Exercise:
    options: list[Option] = []
    for line, text in given["option"]:
        label, claim, hint = (each.strip() for each in [*text.split(" | ", 2), "", ""][:3])
        if not (label and claim):
            raise Fault(line, "An option needs its test: write option: Kress | error scheme=kress.")
        if label in (each.text for each in options):
            raise Fault(line, f"The option {quoted(label)} is there twice: change one.")
        shown, own_hint = (inline(each, line, cautions) for each in (label, hint))
        options.append(Option(label, shown, claim, own_hint))
    if len(options) < 2:
        raise Fault(given["option"][0][0], "A choice needs two options or more: add one.")
    pick = ""
    for line, text in given["pick"]:
        with at_line(line):
            pick = check_name("way to pick", text.lower(), ("least", "most"))
    return replace(exercise, options=tuple(options), pick=pick)


def _number(exercise: Exercise, given: Lines) -> Exercise:
    within = exercise.within
    for line, text in given["within"]:
        with at_line(line):
            bare = text.removesuffix("%").removeprefix("a ").removeprefix("factor").strip()
            size = parse_number("The tolerance", bare.removeprefix("of"))
            if "factor" in text:
                within = "factor", check_number("The factor", size, 1, 1e15)
            else:
                size = check_number("The tolerance", size, 0, 1e15)
                within = ("share", size / 100) if text.endswith("%") else ("distance", size)
    return replace(exercise, predict=given["predict"][0][1], within=within)


def _goal(exercise: Exercise, given: Lines, controls: tuple[str, ...]) -> Exercise:
    if not controls:
        raise Fault(given["reach"][0][0], "A goal needs controls: add controls=n to the set block.")
    if both := [word for word in exercise.varied if word in controls]:
        raise Fault(
            given["vary"][0][0], f"The student could undo {both[0]}: take its control away."
        )
    solution: dict[str, str] = {}
    for line, text in given["solution"]:
        with at_line(line):
            solution = settings_in(text)
            for word in solution:
                check_name("control", word, controls)
            check_settings({**exercise.settings, **solution})
    reach = tuple(text for _, text in given["reach"])
    return replace(exercise, reach=reach, controls=controls, solution=solution)


def _check_criterion(exercise: Exercise, text: str, needs_bound: bool) -> None:
    (claim,) = exercise.claims([text], exercise.settings_for(""))
    if needs_bound and not claim.relation:
        raise InputError(f"{quoted(text)} can neither hold nor fail: add a bound, as in < 1e-9.")
    if claim.relation and not needs_bound:
        raise InputError(f"{quoted(text)} is to be computed: leave out its bound.")
    if not claim.applies:
        raise InputError(f"The quantity {claim.name} does not apply to this problem: change one.")
