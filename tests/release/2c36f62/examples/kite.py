"""A plane wave meets Colton and Kress's kite: the far field, the near field, and their errors."""

import numpy as np

import nysapp as ny

problem = ny.Scattering(ny.curves.kite(), wavenumber=5.0)
solution = ny.solve(problem, "kress", 128)

forward, backward = solution.far_field([0, np.pi])
print(f"u∞(0) = {forward:.8f} and u∞(π) = {backward:.8f}, to {solution.error:.0e}")
print(f"u(1.001, 0) = {solution.field([1.001, 0]):.8f}, to {solution.field_error:.0e}")

# The optical theorem: what is scattered is missing from the forward wave.
angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
scattered = 2 * np.pi * np.mean(np.abs(solution.far_field(angles)) ** 2)
missing = -np.sqrt(8 * np.pi / problem.wavenumber) * (np.exp(1j * np.pi / 4) * forward).real
assert abs(scattered - missing) < 1e-12
