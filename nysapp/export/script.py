"""A short Python script that reproduces the current view."""

from typing import Any

import numpy as np

from nysapp import curves
from nysapp.arrays import as_xy
from nysapp.export.rule_file import as_python
from nysapp.geometry.obstacles import entries
from nysapp.problems import catalog
from nysapp.quadrature.table_rule import OWN
from nysapp.registry import PLUGINS
from nysapp.studies.convergence import default_sizes
from nysapp.text import format_number

Scene = Any  # the page's, which lies in a layer above
_MOST_POINTS = 400  # more are read from the visitor's file


def _uploaded(scene: Scene, k: int) -> str:
    """The file's outline k."""
    words, curve = scene.words, scene.shape.curve.parts[k]
    points, file = words["points"].outlines[k], repr(words["source"] or "outline.txt")
    if words["corners"] == "sharp" and not points.sides:
        return f"polygon({as_xy(curve.point(np.array(curve.corners))).tolist()})"
    rounded, smoothing = (
        words["corners"] == "round",
        words["smoothing"] * (words["corners"] != "sharp"),
    )
    if not points.sides and len(points.xy) <= _MOST_POINTS:
        return f"{'rounded' if rounded else 'from_points'}({points.xy.tolist()}, {smoothing=})"
    several, read = words["points"].others, f"({file}, {smoothing=})"
    read = f"outlines{read}[{k}]" if several else f"from_file{read}"
    if not rounded or smoothing:
        return read
    read = read if points.sides or several else f"read_points(open({file}, 'rb').read())"
    return f"rounded(ny.curves.{read})"


def _first_curve(scene: Scene) -> str:
    words = scene.words
    name, sharp = words["curve"], words["corners"] == "sharp"
    if name == "formula":
        return f"from_formula({words['formula']!r})"
    if name == "drawn":
        return f"{'polygon' if sharp else 'through_points'}({words['handles'].xy.tolist()})"
    if name == "uploaded":
        return _uploaded(scene, 0)
    shape = (f"{word}={format_number(words[word])}" for word in catalog.shape_words(name))
    maker = name.replace("-", "_")
    ours = maker in curves.__all__ and getattr(curves, maker) is curves.CURVES[name]
    return f"{maker}({', '.join(shape)})" if ours else f"CURVES[{name!r}]()"


def _curve(scene: Scene) -> list[str]:
    words, lines = scene.words, [f"curve = ny.curves.{_first_curve(scene)}"]
    count = len(scene.shape.curve.parts) if scene.shape else 1
    others = [f"ny.curves.{_uploaded(scene, k)}" for k in range(1, count)]
    for x, y, *sizes in entries(words["obstacles"] * ("obstacles" in scene.relevant)):
        shape = f"ny.curves.{'ellipse' if sizes[1:] else 'circle'}({str(sizes)[1:-1]})"
        copy = f"curve.moved({x} - curve.centre.real, {y} - curve.centre.imag)"
        others.append(f"{shape}.moved({x}, {y})" if sizes else copy)
    if others:
        lines += ["curve = [", *(f"    {each}," for each in ("curve", *others)), "]"]
    if "grading" in scene.relevant and words["grading"]:
        lines.append(f"curve = ny.curves.graded(curve, {words['grading']})")
    return lines


def _problem(scene: Scene) -> list[str]:
    name, words = scene.words["problem"], scene.words
    entry, taken = catalog.PROBLEMS[name], catalog.arguments_of(name)
    maker = f"ny.PROBLEMS[{name!r}]"
    if not isinstance(entry, type):
        return [f"problem = {f'ny.{entry!r}' if entry.revolved else maker}"]
    arguments = {
        "curve": "curve=curve",
        "wavenumber": f"wavenumber={format_number(words['wavenumber']).replace('i', 'j')}",
        "angle": f"angle=np.radians({format_number(words['angle'])})",
        "coupling": words["coupling"] is not None and f"coupling={words['coupling']!r}",
        "material": words["material"] != "soft"
        and f"material=ny.{getattr(scene.problem, 'material', 0)!r}",
    }
    maker = f"ny.{entry.__name__}" if entry.__module__.startswith("nysapp.") else maker
    call = ", ".join(
        str(arguments[word]) for word in taken if word in scene.relevant and arguments[word]
    )
    return [*(_curve(scene) if "curve" in taken else []), f"problem = {maker}({call})"]


def _scheme(name: str) -> str:
    return "rule" if name == OWN else f'"{name}"'


def script(scene: Scene) -> str:
    """Only checked values go in, and any text of the visitor's goes in by repr."""
    case, size = f"problem, {_scheme(scene.scheme)}, n", str(scene.n)
    if scene.mesh:
        size = (
            f'ny.adapt(problem, "{scene.scheme}", {scene.words["tolerance"]}, max_n={scene.max_n})'
        )
    of_mode = case + (f", mode={scene.mode}" if scene.problem.operator.batch else "")
    lines = [
        "import numpy as np",
        "import nysapp as ny",
        "",
        *(f"ny.load_plugin({file.name!r})" for file in PLUGINS),
        *(as_python(scene.rule, "my-rule") if scene.rule else ()),
        *_problem(scene),
        f"n = {size}",
        f"solution = ny.solve({case})",
        f"spectrum = ny.spectrum({of_mode})",
        'print("error", solution.error)',
        'print("condition", spectrum.condition_number)',
        'print("GMRES steps", spectrum.gmres_iterations)',
        "for name, reading in solution.readings.items():",
        "    print(name, reading)  # only its right digits",
        "",
    ]
    if scene.panes == "advice":
        limits = f"1e-{scene.words['digits']}{', [*ny.SCHEMES, rule]' * bool(scene.rule)}"
        lines.append(f"print(ny.advise(problem, {limits}, max_n={scene.max_n}))")
    elif scene.panes == "anatomy":
        lines.append(f'print("the target\'s row", ny.system_matrix({of_mode})[{scene.target}])')
    else:
        for name in scene.compared:
            sizes = default_sizes(scene.problem, scene.schemes[name], scene.max_n)
            lines.append(f"print(ny.convergence(problem, {_scheme(name)}, {sizes}))")
    return "\n".join(lines) + "\n"
