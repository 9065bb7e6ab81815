"""The example plug-ins on the page, with local workers and on Dask."""

import runpy
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
from harness import dask_cluster, nysapp_server

import nysapp as ny

EXAMPLES = Path(__file__).parents[2] / "examples"
PLUGINS = ("table_rule", "own_scheme", "own_kernel", "own_problem", "own_curve")


@pytest.fixture(scope="module", params=["local", "dask"])
def extended(request, tmp_path_factory):
    flags = [f"--plugin={EXAMPLES / name}.py" for name in PLUGINS]
    with ExitStack() as stack:
        if request.param == "dask":
            cluster = dask_cluster(tmp_path_factory.mktemp("dask"))
            flags += ["--scheduler", stack.enter_context(cluster).address]
        server = stack.enter_context(nysapp_server(*flags))
        yield server
        assert "Traceback" not in server.log(), server.log()[-3000:]


def errors_by_scheme(tab):
    points = tab.data("convergence.points")
    names, errors = np.array(points["scheme"]), np.array(points["y"])
    return {name: errors[names == name] for name in names}, dict(
        zip(names, points["colour"], strict=True)
    )


def test_a_table_rule_is_a_scheme_like_any_other(extended, visit):
    tab = visit(f"{extended.url}?wavenumber=5&n=80&compare=alpert-6,sidi-israeli")
    errors, colours = errors_by_scheme(tab.choose("Scheme", "my-table"))
    assert tab.words["scheme"] == "my-table"
    assert errors["my-table"] == pytest.approx(errors["alpert-6"], rel=0.5, abs=3e-15)
    assert len(set(colours.values())) == 3
    assert "my-table" in tab.switch("Tab", "Anatomy").data("rule.names")["text"]
    assert tab.layout_faults() == []
    tab = visit(f"{extended.url}?tab=advice&problem=model&digits=2")
    assert "my-table" in tab.text(".ranking")


def test_a_problem_and_a_curve_are_solved_swept_and_drawn(extended, visit, registry):
    line_source = runpy.run_path(str(EXAMPLES / "own_problem.py"))["LineSource"]
    problem = line_source(runpy.run_path(str(EXAMPLES / "own_curve.py"))["Bean"](), 5)
    tab = visit(f"{extended.url}?wavenumber=5&n=80&compare=")
    tab.choose("Problem", "Line source").choose("Curve", "Bean")
    points, values = tab.image("wave.field")
    total = ny.solve(problem, "alpert-10", 80).field(points) + problem.incident(points)
    assert values == tab.coloured(total.real)
    sizes = tab.data("convergence.points")["n"]
    expected = ny.convergence(problem, "alpert-10", sizes)["error"]
    assert errors_by_scheme(tab)[0]["alpert-10"] == pytest.approx(expected, rel=1e-3, abs=1e-14)
    assert "line source" in tab.text("#statement")
    assert tab.layout_faults() == []
    assert tab.choose("Problem", "Screened potential").layout_faults() == []
    assert tab.text("#messages") == ""
    assert not tab.page.is_visible("#wavenumber")


def test_a_visitor_cannot_load_a_plugin(visit, server):
    tab = visit(f"{server.url}?plugin={EXAMPLES}/table_rule.py&scheme=my-table")
    assert "Unknown scheme" in tab.text("#messages")
