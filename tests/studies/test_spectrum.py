import numpy as np
import pytest

import nysapp as ny
from nysapp.studies.spectrum import condition, estimated_condition

PROBLEM = ny.PointSources(ny.curves.starfish(), 2.8)
TABLE_2 = {
    "modified-gauss": (3.95, 14),
    "kapur-rokhlin-2": (3.52, 14),
    "kapur-rokhlin-6": (3.68, 22),
    "kapur-rokhlin-10": (169, 206),
    **dict.fromkeys(["alpert-2", "alpert-6", "alpert-10", "alpert-16", "kress"], (3.52, 14)),
}


@pytest.mark.parametrize("scheme", TABLE_2)
def test_table_2(scheme):
    found, (number, steps) = ny.spectrum(PROBLEM, scheme, 640), TABLE_2[scheme]
    assert found.condition_number == pytest.approx(number, rel=0.01)
    assert found.gmres_converged
    assert abs(found.gmres_iterations - steps) <= (20 if scheme == "kapur-rokhlin-10" else 1)
    strays = np.count_nonzero(np.abs(found.eigenvalues) > 2)
    assert strays > 100 if scheme == "kapur-rokhlin-10" else strays == 0


@pytest.mark.parametrize(
    ("problem", "scheme"),
    [
        (PROBLEM, "kapur-rokhlin-10"),
        (ny.Scattering(ny.curves.cavity(), 60), "modified-gauss"),
        (ny.Scattering(ny.curves.circle(), 0.001), "kress"),
        (ny.ModelEquation(), "alpert-6"),
        (ny.Axisymmetric("sphere"), "alpert-6"),
    ],
)
def test_the_estimated_condition_number_has_three_digits(problem, scheme):
    matrix = ny.system_matrix(problem, scheme, 710)
    assert estimated_condition(matrix) == pytest.approx(condition(matrix), rel=5e-4)


def test_the_limit():
    with pytest.raises(ny.InputError, match="at most 5,000"):
        ny.spectrum(PROBLEM, "kress", 6000)
