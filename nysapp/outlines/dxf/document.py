"""From a DXF's text or bytes to ezdxf's document.

ezdxf's recovery mends the file's structure. It would also guess at numbers, and take 1,5 for 1, so
those are checked first. Its audit is not run, because that deletes what it finds faulty.
"""

import io
import logging
import math
import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import Any

from nysapp.errors import InputError, quoted
from nysapp.outlines.segments import check_count

BINARY = b"AutoCAD Binary DXF"
_CODE = re.compile(r"-?[0-9]{1,4}")
_DRAWN_SECTIONS = ("ENTITIES", "BLOCKS")
_OTHER_SECTIONS = ("HEADER", "CLASSES", "TABLES", "OBJECTS", "ACDSDATA", "THUMBNAILIMAGE")
_SUBCLASSES = {"LWPOLYLINE": "AcDbPolyline", "SPLINE": "AcDbSpline"}
_MOST_OTHER_RECORDS = 10_000  # layers, styles and the like
_PLACES = (*range(10, 30), 40)  # the codes of x, y and radius, for which no default will do

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # it talks of fonts and of repairs


def load(data: str | bytes) -> Any:
    from ezdxf.document import Drawing  # slow to import, and seldom needed
    from ezdxf.lldxf.tagger import binary_tags_loader

    try:
        if isinstance(data, bytes):
            document = Drawing.load(binary_tags_loader(data))
        else:
            document = Drawing.from_tags(_recovered(_tidy(data)))
        document.modelspace()
    except InputError:
        raise
    except Exception as error:  # a damaged file raises all kinds
        cause = " ".join(str(error).split()).rstrip(".")[:100] or "it ends too soon"
        raise InputError(f"The DXF cannot be read ({cause}): save it again.") from None
    return document


def _recovered(text: str) -> Iterator[Any]:
    from ezdxf.lldxf.types import DXFTag
    from ezdxf.recover import Recover

    for section in Recover.run(io.BytesIO(text.encode(errors="replace"))).section_dict.values():
        for record in section:
            yield from record
        yield DXFTag(0, "ENDSEC")
    yield DXFTag(0, "EOF")


def _tidy(text: str) -> str:
    """Codes and values on alternate lines, with the capitals and numbers that ezdxf expects."""
    from ezdxf.lldxf.types import tag_type

    rows: list[str] = []
    section = ""
    seen_entities = False
    records = 0
    for line, code, value in _groups(text):
        if code == 0:
            records += 1
            check_count(records - _MOST_OTHER_RECORDS)
        if code == 2 and rows[-2:] == ["0", "SECTION"]:
            section = value = value.upper()
            seen_entities |= section == "ENTITIES"
            if section not in (*_DRAWN_SECTIONS, *_OTHER_SECTIONS):
                raise _damaged(line, f"which names an unknown section, {quoted(value)}")
        elif code in (0, 9):
            value = value.upper()
        elif tag_type(code) in (int, float):
            drawn = section in _DRAWN_SECTIONS
            value = _number(value, line) if drawn and (value or code in _PLACES) else _any(value)
        if code == 0 and value in ("ENDSEC", "EOF"):
            section = ""
        elif code == 0 and value != "SECTION" and not section:
            raise _damaged(line, f"where {quoted(value)} lies in no section")
        if value or tag_type(code) is str:
            rows += [str(code), value]
        if (code, value) == (0, "EOF"):
            break
    if section in _DRAWN_SECTIONS or not seen_entities:
        raise InputError("The DXF ends before its entities do: copy or save it again.")
    return "\n".join([*_as_newer(_with_markers(rows)), "0", "EOF", ""])


def _with_markers(rows: list[str]) -> list[str]:
    """Small programs leave out the subclass markers, without which ezdxf reads no newer entity."""
    starts = [k for k in range(0, len(rows), 2) if rows[k] == "0"]
    marked = []
    for start, end in pairwise([*starts, len(rows)]):
        record = rows[start:end]
        if record[1] in _SUBCLASSES and "100" not in record[::2]:
            groups = list(zip(record[2::2], record[3::2], strict=True))
            handles = [each for each in groups if each[0] in ("5", "330")]
            common = [each for each in groups if each[0] in ("8", "60", "67")]
            own = [each for each in groups if each[0] not in ("5", "330", "8", "60", "67")]
            markers = ("100", "AcDbEntity"), ("100", _SUBCLASSES[record[1]])
            record[2:] = chain(*handles, markers[0], *common, markers[1], *own)
        marked += record
    return marked


def _as_newer(rows: list[str]) -> list[str]:
    """Small programs write newer entities in a file of release 12, or of no stated version, and
    the recovery would strip those of their subclass markers."""
    if "100" not in rows[::2]:
        return rows
    if "$ACADVER" not in rows[1::2]:
        return ["0", "SECTION", "2", "HEADER", "9", "$ACADVER", "1", "AC1015", "0", "ENDSEC", *rows]
    at = 2 * rows[1::2].index("$ACADVER") + 3
    return [*rows[:at], max([*rows[at : at + 1], "AC1015"]).upper(), *rows[at + 1 :]]


def _groups(text: str) -> Iterator[tuple[int, int, str]]:
    """Each value's line, code and text. A value may be blank, so blank lines are passed over only
    if codes and values do not alternate with them in."""
    from ezdxf.lldxf.types import tag_type

    rows = [(line, row.strip()) for line, row in enumerate(text.split("\n"), start=1)]
    for half in (rows[::2], rows[1::2]):
        if not any(row for _, row in half):  # double spaced
            rows = [each for each in rows if each[0] % 2 != half[0][0] % 2]
    filled = [k for k, (_, row) in enumerate(rows) if row]
    rows = rows[filled[0] : filled[-1] + 1]
    alternating = all(_CODE.fullmatch(row) for _, row in rows[::2])
    at = 0
    while at + 1 < len(rows):
        line, code = rows[at]
        at += 1
        if not code:
            continue
        if not _CODE.fullmatch(code):
            raise _damaged(line, "where a group code belongs")
        may_be_blank = alternating or (int(code) != 0 and tag_type(int(code)) is str)
        while not (rows[at][1] or may_be_blank) and at + 1 < len(rows):
            at += 1
        yield rows[at][0], int(code), rows[at][1]
        at += 1


def _number(text: str, line: int) -> str:
    """A DXF has no thousands separators, so a comma is a decimal one."""
    plain = text.replace(",", ".")
    try:
        if math.isfinite(float(plain)):
            return plain
    except ValueError:
        pass
    raise _damaged(line, f"where {quoted(text)} is no number")


def _any(text: str) -> str:
    """A number that draws nothing, and so may be anything. A blank one is left to its default."""
    try:
        return text and _number(text, 0)
    except InputError:
        return "0"


def _damaged(line: int, cause: str) -> InputError:
    return InputError(
        f"The DXF is damaged near line {line}, {cause}: mend that line, or save it again."
    )
