import numpy as np
import pytest

import nysapp as ny
from nysapp.studies.convergence import observed_order

PROBLEM = ny.PointSources(ny.curves.starfish(), 10)


def copy_of(name, digits=17):
    scheme = ny.SCHEMES[name]
    if name.startswith("alpert"):
        table, skip = scheme.rule, scheme.window
    else:
        table, skip = (range(1, scheme.order + 1), scheme.weights), 1
    return ny.TableRule("mine", *([float(f"{x:.{digits}g}") for x in each] for each in table), skip)


@pytest.mark.parametrize("name", [name for name in ny.SCHEMES if name.startswith(("alp", "kap"))])
def test_a_published_table_gives_its_schemes_errors_and_order(name):
    ours, theirs = (ny.convergence(PROBLEM, s, [120, 160])["error"] for s in (copy_of(name), name))
    assert list(ours) == pytest.approx(list(theirs), rel=0.5)
    assert copy_of(name).order == copy_of(name, 15).order == ny.SCHEMES[name].order
    assert copy_of(name, 6).intended_order == ny.SCHEMES[name].order


def test_a_table_of_few_digits_keeps_its_stencil():
    short, whole = (ny.solve(PROBLEM, copy_of("alpert-10", k), 160).error for k in (8, 17))
    assert short < 2 * whole + 1e-8


def test_a_table_that_was_never_published():
    """Kapur and Rokhlin's conditions of order 2, at a mesh node and half way to it."""
    rule = ny.TableRule(
        "mixed", [0.5, 1], [np.log2(2 * np.pi) / 2, 0.5 - np.log2(2 * np.pi) / 2], 1
    )
    errors = ny.convergence(ny.ModelEquation(), rule, [400, 800])["error"]
    assert rule.order == 2
    assert observed_order([400, 800], errors) > 2.5


def test_an_empty_table_is_the_trapezoid_rule():
    empty = ny.TableRule("empty", [], [], 1)
    assert empty.order == 1
    assert ny.solve(PROBLEM, empty, 50).error == ny.solve(PROBLEM, "trapezoid", 50).error


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (("", [1], [0.5], 1), "name cannot be"),
        (("a", [1, 2], [0.5], 1), "one weight for each node"),
        (("a", [[1]], [[0.5]], 1), "two flat lists"),
        (("a", [0], [0.5], 1), "A node cannot be 0"),
        (("a", [-1, 1], [0.25, 0.25], 1), "list one side only"),
        (("a", [1e9], [0.5], 1), "A node cannot be 1e"),
        (("a", [1], [np.nan], 1), "weights are not all finite"),
        (("a", ["1"], [0.5], 1), "nodes are not all finite"),
        (("a", [1], [0.5], 0), "skip cannot be 0"),
        (("a", [1], [0.5], 1.5), "skip cannot be 1.5"),
        (("a", [1], [0.5], 3), "sum to 0.5, but with skip = 3 they must sum to 2.5"),
        (("a", [1] * 300, [0] * 300, 1), "at most 200"),
    ],
)
def test_an_inconsistent_table_is_refused(table, words):
    with pytest.raises(ny.InputError, match=words):
        ny.TableRule(*table)
