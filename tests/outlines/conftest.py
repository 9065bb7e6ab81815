import numpy as np
import pytest

import nysapp as ny


@pytest.fixture(scope="session")
def assert_is_kite():
    """Compares with reference values of the far field, which have eight decimals."""
    reference = {
        1: [-1.62745750 + 0.60222591j, 1.39694488 + 0.09499636j],
        5: [-2.47554380 + 1.68747937j, -0.19945788 + 0.06015894j],
    }

    def check(curve):
        for wavenumber, values in reference.items():
            solution = ny.solve(ny.Scattering(curve, wavenumber), "kress", 128)
            assert np.abs(solution.far_field([0, np.pi]) - values).max() < 1e-8

    return check
