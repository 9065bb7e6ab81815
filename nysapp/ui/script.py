"""A short Python script that reproduces the current view."""

from nysapp.problems import catalog
from nysapp.problems.axisymmetric import Axisymmetric
from nysapp.problems.helmholtz import Helmholtz
from nysapp.studies.convergence import default_sizes
from nysapp.text import format_number
from nysapp.ui.state import Scene


def _curve(scene: Scene) -> list[str]:
    name = scene.words["curve"]
    shape = (f"{word}={format_number(scene.words[word])}" for word in catalog.shape_words(name))
    return [f"curve = ny.curves.{name.replace('-', '_')}({', '.join(shape)})"]


def _problem(scene: Scene) -> list[str]:
    problem, words = scene.problem, scene.words
    if isinstance(problem, Axisymmetric):
        return [f'problem = ny.Axisymmetric("{problem.surface}")']
    if not isinstance(problem, Helmholtz):
        return ["problem = ny.ModelEquation()"]
    arguments = f"curve, wavenumber={format_number(problem.wavenumber)}"
    if words["problem"] == "scattering":
        arguments += f", angle=np.radians({format_number(words['angle'])})"
    if problem.coupling is not None:
        arguments += f", coupling={format_number(problem.coupling)}"
    return [*_curve(scene), f"problem = ny.{type(problem).__name__}({arguments})"]


def script(scene: Scene) -> str:
    """Only checked values go in, and any text of the visitor's goes in by repr."""
    case = f'problem, "{scene.scheme}", {scene.n}'
    of_mode = case + (f", mode={scene.mode}" if scene.problem.operator.batch else "")
    lines = [
        "import numpy as np",
        "import nysapp as ny",
        "",
        *_problem(scene),
        f"solution = ny.solve({case})",
        f"spectrum = ny.spectrum({of_mode})",
        'print("error", solution.error)',
        'print("condition", spectrum.condition_number)',
        'print("GMRES steps", spectrum.gmres_iterations)',
    ]
    if isinstance(scene.problem, Helmholtz):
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
