"""What release 2c36f62 offers, as plain data.

Run as a script on that release's code, this wrote the JSON files and the downloads in 2c36f62/.
"""

import importlib
import inspect
import json
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import parse_qsl
from urllib.request import urlopen

import numpy as np
from harness import nysapp_server
from release import surface

import nysapp as ny
from nysapp.compute.limits import Limits
from nysapp.export.script import script
from nysapp.ui.dialogs import download
from nysapp.ui.lessons.reader import load
from nysapp.ui.requests import change
from nysapp.ui.state import DEFAULTS, State
from nysapp.ui.words import texts

FOLDER = Path(__file__).parent / "2c36f62"
# The modules that the docs name, with what a program takes from each.
MODULES = {
    "nysapp.curves": ["kite"],
    "nysapp.plot": ["field"],
    "nysapp.studies.table_trial": ["Trial", "trial"],
    "nysapp.studies.anatomy": ["census", "decay", "eigenvector", "kernel_row", "rule"],
    "nysapp.studies.solvers": ["seconds", "skeletons"],
    "nysapp.studies.layout": ["home_box", "layout"],
}
BASES = ["Scheme", "Kernel", "LayerKernel", "Problem", "BoundaryProblem", "Curve"]
RULE = (
    "3:0.00400488419492657,0.01671879691147102,0.07745655373336686,0.163695837144736,"
    "0.3972849993523248,0.4981856569770637,1.075673352915104,0.8372266245578912,"
    "2.003796927111872,0.9841730844088381"
)
ADDRESSES = [
    "",
    "curve=kite&wavenumber=3&material=hard&scheme=kress&n=100",
    "curve=circle&wavenumber=2&material=impedance&impedance=0.5%2B0.2i&scheme=kress&n=60",
    "curve=ellipse&a=0.4&b=1&wavenumber=4&material=penetrable&index=1.5+0.1i&ratio=0.5&n=100",
    "curve=circle&wavenumber=2%2B0.5i&angle=30&coupling=1&scheme=helsing&n=96",
    "curve=circle&wavenumber=2*pi/3&obstacles=3,1;0,3,0.5;-3,0,0.6,0.3&scheme=kress&n=200",
    "problem=conductor&curve=ellipse&obstacles=3,0&scheme=kress&n=100",
    "problem=point-sources&curve=naca&code=4415&wavenumber=5",
    "curve=square&grading=6&wavelengths=2&scheme=kress&n=200",
    "curve=l-shape&wavenumber=2&scheme=helsing&tolerance=1e-3",
    "curve=formula&formula=1%2B0.2cos(3t)&wavenumber=2&scheme=alpert-16&n=120",
    "curve=drawn&handles=0,0,2,0,2,1,1,1.5,0,1&corners=sharp&wavenumber=2&scheme=helsing",
    "curve=uploaded&points=llll:0,0,1,0,1,1,0,1;lll:3,0,4,0,3,1&source=two.wkt&corners=kept"
    "&wavenumber=2&scheme=helsing",
    "tab=workshop&order=8&width=12&published=alpert-6&problem=model&scheme=workshop",
    f"tab=workshop&rule={RULE}&curve=circle&wavenumber=2&scheme=workshop&n=100&compare=workshop",
    "rule=1:1,1.825748064736159,2,-1.325748064736159&beside=workshop&tab=anatomy&target=7",
    "tab=anatomy&entries=skeleton&component=real&unknown=eigenvector&eigenvalue=3&beside=none",
    "tab=anatomy&entries=time&unknown=decay&enlarged=rule&zoom=plane:0,1,-1,0;rule:-5,5,0,2",
    "tab=advice&digits=6&theme=dark",
    "pattern=backscatter&wave=error&part=magnitude&evaluation=plain&window=-1,1,-1,1",
    "pattern=db&wave=scattered&part=animate&spectrum=magnitude",
    "problem=starfish-torus&mode=3&turn=45&interior=error&spectrum=gmres&n=100",
    "tab=lessons&lesson=materials&step=2&answer=shown&panes=anatomy&look=matrix",
]
UPLOAD = b"""<svg xmlns="http://www.w3.org/2000/svg">
<ellipse cx="0" cy="0" rx="1" ry="0.6"/><circle cx="3" cy="1" r="0.5"/></svg>"""
SAVED = {
    "source": "deux \u00eeles.svg",
    "obstacles": "0,3,0.4",
    "material": "penetrable",
    "index": "1.5+0.1i",
    "ratio": "0.8",
    "wavenumber": "2",
    "angle": "30",
    "rule": RULE,
    "scheme": "workshop",
    "n": "200",
    "pattern": "db",
}
ROUTES = ["health", "lab/", "lab/health", "lab/login", "lab/logout"]


def _is_property(owner, name):
    found = inspect.getattr_static(owner, name)
    return hasattr(found, "__get__") and not inspect.isroutine(getattr(type(owner), name, None))


def _members(owner):
    """Properties are not evaluated, since some take a reference solution."""
    found = {}
    for name in dir(owner):
        if not name.startswith("_"):
            found[name] = None if _is_property(owner, name) else getattr(owner, name)
    return found


def _owners():
    circle = ny.curves.circle()
    problems = {
        "scattering": ny.Scattering(circle, 2),
        "point_sources": ny.PointSources(circle, 2),
        "conductor": ny.Conductor(circle),
        "model": ny.ModelEquation(),
        "equation": ny.LogEquation(np.add, np.cos),
        "sphere": ny.Axisymmetric("sphere", 5),
    }
    solution = ny.solve(problems["scattering"], "kress", 32)
    return {
        **problems,
        **{f"{name}.operator": each.operator for name, each in problems.items()},
        **ny.SCHEMES,
        "solution": solution,
        "accuracy": solution.accuracy,
        "spectrum": ny.spectrum(problems["scattering"], "kress", 32),
        "mesh": ny.adapt(problems["model"], "helsing", 1e-3),
        "soft": ny.Soft(),
        "hard": ny.Hard(),
        "impedance": ny.Impedance(1),
        "penetrable": ny.Penetrable(1.5),
        "single_layer": ny.single_layer(circle, 2),
        "double_layer": ny.double_layer(circle, 2),
        "layer_sum": ny.double_layer(circle, 2) - 2j * ny.single_layer(circle, 2),
        "table_rule": ny.design_rule(2),
        "curve": circle,
        "polygon": ny.curves.square(),
        "airfoil": ny.curves.naca(2412),
        "resolution": circle.resolution,
        "fit": ny.curves.fit_points(solution.points),
    }


def names():
    """Each public name, with its parameters if it can be called and None if it cannot."""
    found = {f"ny.{name}": getattr(ny, name) for name in [*ny.__all__, "Dashboard", "plot"]}
    for module in ("curves", "plot"):
        for name in getattr(ny, module).__all__:
            found[f"ny.{module}.{name}"] = getattr(getattr(ny, module), name)
    for path, wanted in MODULES.items():
        for name in wanted:
            found[f"{path}.{name}"] = getattr(importlib.import_module(path), name)
    for label, owner in _owners().items():
        found |= {f"{label}.{name}": each for name, each in _members(owner).items()}
    board = ny.Dashboard(problem="model")
    for name in ("state", "widgets", "solution", "direction", "sidebar", "add_pane", "servable"):
        found[f"dashboard.{name}"] = getattr(board, name)
    found |= {f"dashboard.state.{word}": None for word in board.state.param}
    for table, keys in {"scheme": ny.SCHEMES, "problem": ny.PROBLEMS}.items():
        found |= {f"{table} {key}": None for key in keys}
    found |= {f"curve {key}": None for key in ny.curves.CURVES}
    return {name: surface.signature(each) for name, each in found.items()}


def required_of_subclasses():
    return {name: sorted(getattr(getattr(ny, name), "__abstractmethods__", ())) for name in BASES}


def choices():
    """The values of each word of the address that is chosen from a list."""
    listed = (word for word in DEFAULTS if hasattr(State.param[word], "objects"))
    return {word: list(State.param[word].objects) for word in listed}


def scene_of(words):
    reply = change(DEFAULTS, words, Limits(), reset=True)
    assert reply.errors == ()
    return reply.scene


def words_in(query):
    return dict(parse_qsl(query, keep_blank_values=True))


def view(scene):
    """What the page shows: its words, where the obstacles are, and the visitor's rule."""
    problem, scheme, size = scene.case
    found = {"words": texts(scene), "case": [type(problem).__name__, scheme.name]}
    if isinstance(size, int):
        found["case"].append(size)
    if hasattr(problem, "curve"):
        places = [complex(part.point(np.array([1.0]))[0]) for part in problem.curve.parts]
        found["places"] = [[round(z.real, 7), round(z.imag, 7)] for z in places]
    if scene.rule:
        found["rule"] = table(scene.rule)
    return found


def table(rule):
    return [list(rule.nodes), list(rule.weights), rule.skip]


def far_field(scene):
    """In one direction, as real and imaginary parts, where few nodes resolve it."""
    problem, _, size = scene.case
    smooth = isinstance(problem, ny.Scattering) and not problem.curve.corners
    if not smooth or size > 200:
        return None
    value = complex(ny.solve(*scene.case).far_field(1.0))
    return [value.real, value.imag]


def routes():
    """The status of each route, and the entries of the health check."""
    with nysapp_server("--workers", 1, "--prefix", "lab", "--password", "chalk") as server:
        statuses = {}
        for route in ROUTES:
            try:
                reply = urlopen(server.url + route)
            except HTTPError as error:
                reply = error
            with reply:
                statuses[route] = reply.status
        return {"statuses": statuses, "health": sorted(server.health())}


def _write_json(name, entries):
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    (FOLDER / name).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def _shown(scene):
    return {"view": view(scene), "far field": far_field(scene)}


def _write_downloads():
    uploaded = change(DEFAULTS, {"upload": UPLOAD}, Limits()).scene
    reply = change(uploaded.words, SAVED, Limits())
    assert reply.errors == ()
    files = {"state.json": "state.json", "table.csv": "my_rule.csv", "table.py": "my_rule.py"}
    for what, name in files.items():
        _, job = download(what, reply.scene, {})
        (FOLDER / name).write_bytes(job.function(*job.arguments))
    _write_json("state-view.json", _shown(reply.scene))
    words = words_in(f"curve=circle&wavenumber=2&material=hard&obstacles=3,1&rule={RULE}")
    scene = scene_of(words | {"scheme": "workshop", "n": "60", "compare": ""})
    (FOLDER / "script.py").write_text(script(scene), encoding="utf-8")


if __name__ == "__main__":
    print("Writing with", ny.__file__, file=sys.stderr)
    _write_json("names.json", names())
    _write_json("subclasses.json", required_of_subclasses())
    _write_json("flags.json", surface.flags())
    _write_json("choices.json", choices())
    lessons = load(Limits()).lessons
    _write_json("lessons.json", {name: len(each.steps) for name, each in lessons.items()})
    _write_json("routes.json", routes())
    _write_json("addresses.json", {each: _shown(scene_of(words_in(each))) for each in ADDRESSES})
    _write_downloads()
