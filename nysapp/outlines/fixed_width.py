"""Numbers in columns of fixed width, which touch where one fills its column."""

import re

_BEFORE_SIGN = re.compile(
    r"([.,][0-9]*+(?:[eEdD][+-]?[0-9]++)?+)(?=[+-][0-9]*+[.,])|([eEdD][+-][0-9]{2})(?=-)"
)
_RUN = re.compile(r"(?<![^ ])-?[0-9]*+(?:\.[0-9]{3,}+)+\.([0-9]{2,}+)(?![^ ])")
_SUSPECT = re.compile(r"[0-9.][+-][0-9.]|\.[0-9]{3,}+\.")


def may_touch(text: str) -> bool:
    return bool(_SUSPECT.search(text))


def parted(line: str) -> str:
    """With a space between 0.5-0.25, or between 100.00200.00. A date or a range of whole numbers,
    as in a title, stays as it is."""
    return _RUN.sub(_by_decimals, _BEFORE_SIGN.sub(r"\g<0> ", line))


def _by_decimals(run: re.Match[str]) -> str:
    """Each number has as many decimals as the last."""
    numbers = re.findall(rf"-?[0-9]{{1,20}}\.[0-9]{{{min(len(run[1]), 20)}}}", run[0])
    return " ".join(numbers) if "".join(numbers) == run[0] else run[0]
