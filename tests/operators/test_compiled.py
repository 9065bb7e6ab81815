"""Numba's cache on disk must never outlive the sources of its machine code."""

import ast
import os
import pkgutil
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from numba.core.dispatcher import Dispatcher

from nysapp.compiled import compiled_sources
from nysapp.fingerprint import PACKAGE

CALLEE = "from nysapp.compiled import compiled\n@compiled\ndef inner():\n    return {}\n"
CALLER = """
from nysapp.operators.callee import inner
from nysapp.compiled import compiled
@compiled
def outer():
    return inner()
"""
CALL = "from nysapp.operators.caller import outer; print(outer(), len(outer.stats.cache_hits))"


@pytest.mark.exhaustive
def test_an_upgrade_of_a_callee_reaches_its_callers(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "nysapp", ignore=shutil.ignore_patterns("*.nb?"))
    (copy / "operators" / "caller.py").write_text(CALLER)

    def result_and_hits(callee):
        (copy / "operators" / "callee.py").write_text(CALLEE.format(callee))
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-c", CALL]
        return subprocess.check_output(command, cwd=tmp_path, env=variables, text=True).split()

    assert result_and_hits(1) == ["1", "0"]
    assert result_and_hits(1) == ["1", "1"]
    assert result_and_hits(22) == ["22", "0"]


def loops():
    for found in pkgutil.walk_packages([str(PACKAGE)], "nysapp."):
        source = Path(found.module_finder.find_spec(found.name).origin).read_text()
        if "numba" in source or "nysapp.compiled" in source:
            members = vars(import_module(found.name)).values()
            yield from (each.py_func for each in members if isinstance(each, Dispatcher))


def test_all_that_a_loop_holds_comes_from_the_sources_in_the_key():
    """A constant is frozen into the machine code just as a callee is."""
    sources, functions = set(compiled_sources()), set(loops())
    assert len(functions) > 10
    for function in functions:
        file = Path(function.__code__.co_filename)
        assert file in sources
        for node in ast.parse(file.read_text()).body:
            if isinstance(node, ast.ImportFrom) and node.module.startswith("nysapp"):
                used = {each.asname or each.name for each in node.names}
                used &= set(function.__code__.co_names) & function.__globals__.keys()
                origin = Path(import_module(node.module).__file__)
                assert not used or origin in sources, (function.__name__, used)
