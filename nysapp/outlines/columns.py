"""Which columns of a table are x and y."""

import re

import numpy as np

from nysapp.arrays import Array
from nysapp.errors import InputError
from nysapp.outlines.cells import Row, fault_at, split_cells
from nysapp.text import brief

AXIS = re.compile(r"(?:(?:pos|position|coord|coordinate|point)[ _.]?)?([xy])(?:$|[^a-z]|pos|coord)")
_THIRD_AXIS = re.compile(
    r"(?:(?:pos|position|coord|coordinate|point)[ _.]?)?z(?:$|[^a-z]|pos|coord)"
)
_FLAT = 1e-5  # of the outline's size: what rounding leaves of a coordinate that is constant
_POLAR = re.compile(r"(?:r|rho|ρ|radius)(?:$|[^a-z0-9.])")
_ANGLE = re.compile(
    r"(?:t|th|theta|θ|phi|φ|angle|ang|a|deg|degrees|rad|azimuth|bearing)(?:$|[^a-z])"
)
_COMPASS = {
    "x": re.compile(r"(?:lon|long|lng|longitude)(?:$|[^a-z])"),
    "y": re.compile(r"(?:lat|latitude)(?:$|[^a-z])"),
}


def coordinate_columns(
    above: list[Row], rows: list[Row], values: Array, separator: str | None, closed: bool = True
) -> tuple[list[int], bool]:
    """Which of the numeric columns are x and y: by the header, or else by elimination. And whether
    it calls them longitude and latitude. A column headed z comes third, if it varies too."""
    first = rows[0]
    for row in reversed(above[-3:]):
        header = re.sub(r"\([^()]{0,20}\)|\[[^\[\]]{0,20}\]", "", row.text[:2000].lower())
        header = header.lstrip("#%!/ ")
        for names in (split_cells(header, separator), re.split(r"[\s,;]+", header.strip())):
            if len(names) == len(first.cells) - 1:  # R and pandas leave the index unnamed
                names = ["", *names]
            if len(names) != len(first.cells):
                continue
            axes = [axis[1] if (axis := AXIS.match(names[k])) else "" for k in first.numeric]
            if axes.count("x") == axes.count("y") == 1:
                heights = [j for j, k in enumerate(first.numeric) if _THIRD_AXIS.match(names[k])]
                return _plane([axes.index("x"), axes.index("y"), *heights[:1]], values), False
            axes = [
                "".join(a for a, word in _COMPASS.items() if word.match(names[k]))
                for k in first.numeric
            ]
            if axes.count("x") == axes.count("y") == 1:
                return [axes.index("x"), axes.index("y")], True
            if any(map(_POLAR.match, names)) and any(map(_ANGLE.match, names)):
                raise fault_at(row, "names polar coordinates", "convert them to columns x and y")
    columns = list(range(values.shape[1]))
    if len(columns) > 2 and not closed:
        columns = _along_an_arc(values)
    elif len(columns) > 2 and len(values) > 2:
        # Round a closed curve x and y rise and fall, unlike an index, a parameter or z = 0.
        rises, falls = (
            (values[1:] > values[:-1]).any(axis=0),
            (values[1:] < values[:-1]).any(axis=0),
        )
        columns = np.flatnonzero(rises & falls).tolist()
        if len(columns) == 3 and len(in_plane := _plane(columns, values)) == 2:
            columns = in_plane
        if len(columns) != 2 and values.shape[1] == 3 and (values[1:, 0] > values[:-1, 0]).all():
            columns = [1, 2]
    if len(columns) != 2:
        raise fault_at(
            first,
            f"has {values.shape[1]} numbers, and it is unclear which are x and y",
            "add a header that names them, and with decimal commas put semicolons between columns",
        )
    return columns, False


def _along_an_arc(values: Array) -> list[int]:
    """There x may only rise, or be constant. So only an index before x and y, and z = 0 after
    them, can be told from them."""
    columns = list(range(values.shape[1]))
    if values[0, 0] in (0, 1) and (np.diff(values[:, 0]) == 1).all():
        columns.pop(0)
    if not values[:, -1].any():
        columns.pop()
    return columns


def _plane(columns: list[int], values: Array) -> list[int]:
    """Of the columns of x, y and z, the two that vary; or all three if none is constant."""
    if len(columns) < 3:
        return columns
    x, y, z = columns
    extent = np.ptp(values, axis=0)
    flat = extent <= _FLAT * extent[columns].max()
    if flat[z] or (flat[x] and flat[y]):
        return [x, y]
    if flat[y]:
        return [x, z]
    return [y, z] if flat[x] else columns


def from_above(xyz: Array) -> str:
    """The warning for points that lie in no plane of the axes."""
    along, across = np.linalg.svd(xyz[:, :2] - xyz[0, :2], compute_uv=False)
    if across <= 10 * _FLAT * along:
        raise InputError(
            "The points lie in an upright plane that is neither x–z nor y–z: turn them about the "
            "z axis into one of those."
        )
    height = brief(np.ptp(xyz[:, 2]))
    return f"Took the points as seen from above, and left out z, which varies by {height}."


def check_numbered_header(first: Row, points: Array) -> None:
    """pandas heads unnamed columns 0 and 1, which also reads as a point."""
    if first.cells == ["0", "1"] and len(points) > 8:
        steps = np.hypot(*(np.roll(points, -1, axis=0) - points).T)
        if min(steps[0], steps[-1]) > 2 * steps[1:-1].max():
            raise fault_at(
                first, "could be a header or a stray point", "change it to x,y or delete it"
            )
