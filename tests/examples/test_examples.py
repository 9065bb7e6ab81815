"""Each script in examples/ checks its own result."""

import ast
import runpy
from pathlib import Path

import pytest

import nysapp as ny

SCRIPTS = sorted((Path(__file__).parents[2] / "examples").glob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.name)
def test_an_example_is_short_uses_public_names_and_runs(script, registry):
    text = script.read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(text)))
    used = {
        n.attr
        for n in nodes
        if getattr(getattr(n, "value", None), "id", "") == "ny" and hasattr(n, "attr")
    }
    assert used <= {*ny.__all__, "plot", "Dashboard"}
    assert "from nysapp" not in text
    assert len(text.splitlines()) < 60
    runpy.run_path(str(script), run_name="__main__")
