"""A short Python script that reproduces the current view."""

from types import SimpleNamespace
from typing import Any

import nysapp as ny
from nysapp.arrays import as_xy
from nysapp.export.rule_file import as_python
from nysapp.geometry.arc import vertices_of
from nysapp.geometry.obstacles import Entry, Screen, entries
from nysapp.parameters import Choice, ClassChoice, Number, Parameter
from nysapp.problems import catalog, each_obstacle
from nysapp.problems.lit import beam, line_source
from nysapp.problems.vocabulary import Maker, curve_argument
from nysapp.quadrature.table_rule import OWN
from nysapp.registry import PLUGINS
from nysapp.studies.convergence import default_sizes
from nysapp.studies.sweep import CONDITION, STEPS
from nysapp.studies.typed_integral import size_for
from nysapp.text import format_number

Scene = Any  # the page's, which lies in a layer above
_SWEPT = "value"  # in place of the setting that a sweep varies
_MOST_POINTS = 400  # more are read from the visitor's file
_WAVES: dict[Maker, str] = {
    line_source: "ny.LineSource({source_x}, {source_y})",
    beam: "ny.Beam({source_x}, {source_y}, waist={waist}, angle={aim})",
}


def _uploaded(scene: Scene, k: int, chosen: int) -> str:
    """The scene's outline k. `chosen` is its number in the file, or 0 for all the outer ones."""
    settings = scene.settings
    points = settings.points.outlines[k]
    file = repr(settings.source or "outline.txt")
    is_inline = not points.inner  # its holes come with the file
    if settings.corners == "sharp" and not points.sides and is_inline:
        maker = "polygon" if points.closed else "polyline"
        vertices = vertices_of(scene.shape.curve.parts[k], all_joints=True)
        return f"{maker}({as_xy(vertices).tolist()})"
    rounded = settings.corners == "round"
    smoothing = 0.0 if settings.corners == "sharp" else settings.smoothing
    ends = "" if points.closed else ", closed=False"
    if not points.sides and len(points.xy) <= _MOST_POINTS and is_inline:
        maker = "rounded" if rounded else "from_points"
        return f"{maker}({points.xy.tolist()}, {smoothing=}{ends})"
    is_polyline = not points.closed and not points.sides.strip("l")
    if is_polyline and len(points.xy) <= _MOST_POINTS and not (rounded or smoothing):
        return f"polyline({points.xy.tolist()})"
    several = settings.points.others
    arguments = f"{file}, {smoothing=}"
    if not all(each.closed for each in settings.points.outlines):
        arguments += ", open_strokes=True"
    if chosen:
        arguments += f", outline={chosen}"
    read = f"outlines({arguments})[{k}]" if several else f"from_file({arguments})"
    if not rounded or smoothing:
        return read
    if not (points.sides or several or chosen):
        read = f"read_points(open({file}, 'rb').read()){ends}"
    return f"rounded(ny.curves.{read})"


def _drawn(settings: Any) -> str:
    xy, closed = settings.handles.xy.tolist(), settings.curve_ends == "closed"
    if settings.corners == "sharp":
        return f"polygon({xy})" if closed else f"polyline({xy})"
    return f"through_points({xy})" if closed else f"through_points({xy}, closed=False)"


def _first_curve(scene: Scene, chosen: int) -> str:
    settings = scene.settings
    name = settings.curve
    if name == "formula":
        return f"ny.curves.from_formula({settings.formula!r})"
    if name == "drawn":
        return f"ny.curves.{_drawn(settings)}"
    if name == "uploaded":
        return f"ny.curves.{_uploaded(scene, 0, chosen)}"
    return _call(ny.curves.CURVES[name], f"ny.curves.CURVES[{name!r}]", settings)


def _curve(scene: Scene, chosen: int) -> list[str]:
    settings = scene.settings
    lines = [f"curve = {_first_curve(scene, chosen)}"]
    count = len(scene.shape.curve.parts) if scene.shape else 1
    others = [f"ny.curves.{_uploaded(scene, k, chosen)}" for k in range(1, count)]
    if "obstacles" in scene.relevant:
        others += [_obstacle(each) for each in entries(settings.obstacles)]
    if others:
        lines += ["curve = [", *(f"    {each}," for each in ("curve", *others)), "]"]
    own = each_obstacle.entries(settings.each_obstacle) if "obstacles" in scene.relevant else {}
    for number, each in own.items():
        name = f"curve[{number - 1}]" if others else "curve"
        if (each.size, each.turn) != (1, 0):
            lines.append(f"{name} = {name}.transformed({each.size!r}, np.radians({each.turn!r}))")
    if "grading" in scene.relevant and settings.grading:
        lines.append(f"curve = ny.curves.graded(curve, {settings.grading})")
    return lines


def _obstacle(entry: Entry) -> str:
    if isinstance(entry, Screen):
        return f"ny.curves.segment({entry.start}, {entry.end})"
    x, y, *sizes = entry
    if not sizes:
        return f"curve.moved({x} - curve.centre.real, {y} - curve.centre.imag)"
    shape = "circle" if len(sizes) == 1 else "ellipse"
    return f"ny.curves.{shape}({', '.join(map(str, sizes))}).moved({x}, {y})"


def _problem(scene: Scene, chosen: int) -> list[str]:
    name = scene.settings.problem
    maker = catalog.maker_of(name)
    path = f"ny.PROBLEMS[{name!r}]"
    if maker is None:
        return [f"problem = ny.{scene.problem!r}" if catalog.is_ours(name) else f"problem = {path}"]
    if catalog.takes_materials(name) and (catalog.is_ours(name) or _own_materials(scene)):
        return [*_curve(scene, chosen), *_scattering(scene, maker, path)]
    if argument := curve_argument(maker):
        call = _call(maker, path, scene.settings, f"{argument}=curve")
        return [*_curve(scene, chosen), f"problem = {call}"]
    return [f"problem = {_call(maker, path, scene.settings)}"]


def _own_materials(scene: Scene) -> list[str]:
    """One for each curve, or none if they all have the usual one, which is called `material`."""
    count = len(scene.shape.curve.parts) if scene.shape else 1
    count += len(entries(scene.settings.obstacles))
    own = each_obstacle.materials(scene.settings.each_obstacle, count)
    if not any(own):
        return []
    texts = []
    for each, filled in zip(own, scene.problem.materials, strict=False):
        usual = "material" if filled == _usual_material(scene) else "material.hole"
        texts.append(_material(each) if each else usual)
    return texts


def _usual_material(scene: Scene) -> Any:
    settings = getattr(scene, "unvaried", scene.settings)
    return catalog.made(ny.MATERIALS[settings["material"]], settings)


def _material(material: Any) -> str:
    text = repr(material)
    word = next(word for word, kind in ny.MATERIALS.items() if isinstance(material, kind))
    if hasattr(ny, name := text.partition("(")[0].partition(".")[0]):
        return f"ny.{text}"
    return f"ny.MATERIALS[{word!r}]{text.removeprefix(name)}"


def _scattering(scene: Scene, maker: Maker, path: str) -> list[str]:
    settings, lines, arguments = scene.settings, [], [f"{curve_argument(maker)}=curve"]
    word = settings["material"]
    usual = _call(ny.MATERIALS[word], f"ny.MATERIALS[{word!r}]", settings)
    if own := _own_materials(scene):
        lines.append(f"material = {usual}")
        arguments.append(f"material=[{', '.join(own)}]")
    if maker not in _WAVES:
        return [*lines, f"problem = {_call(maker, path, settings, *arguments)}"]
    options = catalog.own_options(maker, settings)
    values = {
        each.parameter.name: _value(each.parameter, settings[each.key], path, settings)
        for each in options
    }
    material = arguments[-1] if own else f"material={usual}"
    call = f"ny.Scattering(curve, {values['wavenumber']}, {material}, incoming=wave)"
    return [*lines, f"wave = {_WAVES[maker].format(**values)}", f"problem = {call}"]


def _call(maker: Maker, path: str, settings: catalog.Values, *arguments: str) -> str:
    """`path` is an expression for the maker, in case it has no public name."""
    for module, prefix in ((ny, "ny"), (ny.curves, "ny.curves")):
        if getattr(module, maker.__name__, None) is maker:
            path = f"{prefix}.{maker.__name__}"
    given = list(arguments)
    for option in catalog.own_options(maker, settings):
        setting = settings[option.key]
        declared = option.parameter
        if setting is None or any(each.startswith(f"{declared.name}=") for each in arguments):
            continue
        if isinstance(declared, ClassChoice):
            kind = declared.choices[setting]
            if type(declared.default) is kind and not catalog.own_options(kind, settings):
                continue
        given.append(f"{declared.name}={_value(declared, setting, path, settings)}")
    return f"{path}({', '.join(given)})"


def _value(declared: Parameter, setting: Any, owner: str, settings: catalog.Values) -> str:
    if isinstance(declared, Number):
        number = setting if setting == _SWEPT else format_number(setting).replace("i", "j")
        return f"np.radians({number})" if declared.angle else number
    chosen = f"ny.parameters.declared_by({owner})[{declared.name!r}].choices[{setting!r}]"
    if isinstance(declared, ClassChoice):
        for table in ("PDES", "MATERIALS"):
            if declared.choices is getattr(ny, table, None):
                chosen = f"ny.{table}[{setting!r}]"
        return _call(declared.choices[setting], chosen, settings)
    value = declared.argument(setting)
    if isinstance(declared, Choice) and type(value) not in (bool, int, float, str, type(None)):
        return chosen
    return repr(value)


def _scheme(scene: Scene, name: str) -> str:
    if name == OWN:
        return "rule"
    if scene.schemes[name] is ny.SCHEMES[name]:
        return f'"{name}"'
    return f'ny.scheme_for("{name}", ny.{scene.singularity!r})'


def _start(scene: Scene) -> list[str]:
    typed = ["from nysapp.studies.typed_integral import Formula"] if scene.integral else []
    uses_rule = scene.bench not in _BENCHES or (typed and scene.settings.integral_rule == OWN)
    return [
        "import numpy as np",
        "import nysapp as ny",
        *typed,
        "",
        *(f"ny.load_plugin({file.name!r})" for file in PLUGINS),
        *(as_python(scene.rule, "my-rule") if scene.rule and uses_rule else ()),
    ]


def _family(scene: Scene) -> list[str]:
    design = f"order, singularity=ny.{scene.singularity!r}, family={scene.settings.family!r}"
    return ["for order in range(2, 17, 2):", f"    print(ny.export_rule(ny.design_rule({design})))"]


def _integral(scene: Scene) -> list[str]:
    settings = scene.settings
    scheme = scene.schemes[settings.integral_rule]
    arguments = f"f, {_scheme(scene, scheme.name)}, {size_for(scheme, settings.integral_n)}"
    split = ", split=f.split" if scene.integral.integrand.parts else ""
    return [
        f"singularity = ny.{scene.singularity!r}",
        f"f = Formula({settings.integrand!r}, singularity)  # or any function of an array",
        f"print(ny.integrate({arguments}, singularity{split}))",
    ]


def _near(scene: Scene) -> list[str]:
    curve = "ny.curves.starfish()" if scene.lacks_closed_curve else _first_curve(scene, 0)
    return [f"curve = {curve}", f"print(ny.near_boundary(curve, {scene.n}).to_string())"]


def _sweep(scene: Scene, chosen: int) -> list[str]:
    plan = scene.sweep
    settings = scene.settings.but(**{plan.key: _SWEPT})
    varied = SimpleNamespace(settings=settings, relevant=scene.relevant, shape=scene.shape)
    varied.problem, varied.unvaried = scene.problem, scene.settings
    lines = [
        "",
        f"def problem_at({_SWEPT}):",
        *(f"    {line}" for line in _problem(varied, chosen)),
        "    return problem",
        "",
        "",
        f"values = np.{'geomspace' if plan.in_ratios else 'linspace'}"
        f"({plan.first!r}, {plan.last!r}, {plan.count})",
    ]
    if plan.declared.type is int:
        lines.append("values = np.unique(values.round().astype(int))")
    extras = {CONDITION: ", condition=True", STEPS: ", gmres=True"}.get(plan.quantity, "")
    for name in scene.compared:
        sizing = scene.sizing_for(name)
        ways = {way: getattr(sizing, way) for way in ("n", "points_per_wavelength", "tolerance")}
        size = next(f"{way}={value!r}" for way, value in ways.items() if value)
        scheme = "rule" if name == OWN else repr(name)
        lines.append(f"print(ny.sweep(problem_at, {scheme}, {size}{extras}, value=values))")
    return lines


def _drum(scene: Scene, chosen: int) -> list[str]:
    window = scene.drum
    arguments = f"curve, {window.low:.3g}, {window.high!r}, ny.{window.equation.material!r}"
    method = f"scheme={_scheme(scene, scene.scheme)}, n={scene.n}"
    return [
        *_curve(scene, chosen),
        f"print(ny.drum_modes({arguments}).table())",
        f"print(ny.drum_modes({arguments}, {method}).table())",
    ]


_BENCHES = {"nodes": _family, "integral": _integral, "near": _near}


def script(scene: Scene, chosen: int = 0) -> str:
    """Only checked values go in, and any text of the visitor's goes in by repr. `chosen` is
    the number of an uploaded curve among its file's outlines, if it was chosen from them."""
    if scene.bench in _BENCHES:
        return "\n".join([*_start(scene), *_BENCHES[scene.bench](scene), ""])
    if scene.sweep or scene.shows_drum:
        study = _sweep if scene.sweep else _drum
        return "\n".join([*_start(scene), *study(scene, chosen), ""])
    scheme = _scheme(scene, scene.scheme)
    case = f"problem, {scheme}, n"
    size = str(scene.n)
    if scene.mesh:
        size = f"ny.adapt(problem, {scheme}, {scene.settings.tolerance}, max_n={scene.max_n})"
    of_mode = case + (f", mode={scene.mode}" if scene.problem.operator.batch else "")
    lines = [
        *_start(scene),
        *_problem(scene, chosen),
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
        limits = f"1e-{scene.settings.digits}"
        if scene.rule:
            named = "ny.SCHEMES"
            if scene.singularity != ny.Log():
                named = f"(ny.scheme_for(k, ny.{scene.singularity!r}) for k in ny.SCHEMES)"
            limits += f", [*{named}, rule]"
        lines.append(f"print(ny.advise(problem, {limits}, max_n={scene.max_n}))")
    elif scene.panes == "anatomy":
        lines.append(f'print("the target\'s row", ny.system_matrix({of_mode})[{scene.target}])')
    else:
        for name in scene.compared:
            sizes = default_sizes(scene.problem, scene.schemes[name], scene.max_n)
            lines.append(f"print(ny.convergence(problem, {_scheme(scene, name)}, {sizes}))")
    return "\n".join(lines) + "\n"
