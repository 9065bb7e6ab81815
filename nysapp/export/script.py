"""A short Python script that reproduces the current view."""

from typing import Any

import numpy as np

from nysapp import curves
from nysapp.arrays import as_xy
from nysapp.problems import catalog
from nysapp.registry import PLUGINS
from nysapp.studies.convergence import default_sizes
from nysapp.text import format_number

Scene = Any  # the page's, which lies in a layer above
_MOST_POINTS = 400  # more are read from the visitor's file


def _uploaded(scene: Scene) -> str:
    words, curve = scene.words, scene.shape.curve
    points, smoothing, file = (
        words["points"],
        words["smoothing"],
        repr(words["source"] or "outline.txt"),
    )
    if words["corners"] == "sharp" and not points.sides:
        return f"polygon({as_xy(curve.point(np.array(curve.corners))).tolist()})"
    rounded, smoothing = words["corners"] == "round", smoothing * (words["corners"] != "sharp")
    if not points.sides and len(points.xy) <= _MOST_POINTS:
        return f"{'rounded' if rounded else 'from_points'}({points.xy.tolist()}, {smoothing=})"
    if not rounded or smoothing:
        return f"from_file({file}, {smoothing=})"
    read = f"from_file({file})" if points.sides else f"read_points(open({file}, 'rb').read())"
    return f"rounded(ny.curves.{read})"


def _curve(scene: Scene) -> list[str]:
    words, lines = scene.words, []
    name, sharp = words["curve"], words["corners"] == "sharp"
    if name == "formula":
        call = f"from_formula({words['formula']!r})"
    elif name == "drawn":
        call = f"{'polygon' if sharp else 'through_points'}({words['handles'].xy.tolist()})"
    elif name == "uploaded":
        call = _uploaded(scene)
    else:
        shape = (f"{word}={format_number(words[word])}" for word in catalog.shape_words(name))
        maker = name.replace("-", "_")
        ours = maker in curves.__all__ and getattr(curves, maker) is curves.CURVES[name]
        call = f"{maker}({', '.join(shape)})" if ours else f"CURVES[{name!r}]()"
    lines.append(f"curve = ny.curves.{call}")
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
        "wavenumber": f"wavenumber={format_number(words['wavenumber'])}",
        "angle": f"angle=np.radians({format_number(words['angle'])})",
        "coupling": words["coupling"] is not None and f"coupling={words['coupling']!r}",
    }
    maker = f"ny.{entry.__name__}" if entry.__module__.startswith("nysapp.") else maker
    call = ", ".join(str(arguments[word]) for word in taken if arguments[word])
    return [*(_curve(scene) if "curve" in taken else []), f"problem = {maker}({call})"]


def script(scene: Scene) -> str:
    """Only checked values go in, and any text of the visitor's goes in by repr."""
    case, size = f'problem, "{scene.scheme}", n', str(scene.n)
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
        *_problem(scene),
        f"n = {size}",
        f"solution = ny.solve({case})",
        f"spectrum = ny.spectrum({of_mode})",
        'print("error", solution.error)',
        'print("condition", spectrum.condition_number)',
        'print("GMRES steps", spectrum.gmres_iterations)',
    ]
    if scene.problem.has_far_field:
        lines.append(
            'print("|far field| at 0 and 180 degrees", *abs(solution.far_field([0, np.pi])))'
        )
    lines.append("")
    if scene.panes == "advice":
        lines.append(f"print(ny.advise(problem, 1e-{scene.words['digits']}, max_n={scene.max_n}))")
    elif scene.panes == "anatomy":
        lines.append(f'print("the target\'s row", ny.system_matrix({of_mode})[{scene.target}])')
    else:
        for name in scene.compared:
            sizes = default_sizes(scene.problem, name, scene.max_n)
            lines.append(f'print(ny.convergence(problem, "{name}", {sizes}))')
    return "\n".join(lines) + "\n"
