"""A glass lens focuses a plane wave."""

import numpy as np

import nysapp as ny

lens = ny.curves.ellipse(0.4, 1)
problem = ny.Scattering(lens, wavenumber=20, material=ny.Penetrable(1.5))
solution = ny.solve(problem, "kress", 200)

axis = np.c_[np.linspace(0.5, 3, 251), np.zeros(251)]
total = solution.field(axis) + problem.incident(axis)
print("focus at x =", axis[np.abs(total).argmax(), 0], "with error", solution.error)

# Nothing is absorbed, so what is scattered is what the forward wave loses: the optical theorem.
lost = -np.sqrt(8 * np.pi / 20) * (np.exp(1j * np.pi / 4) * solution.far_field(0.0)).real
assert abs(solution.scattering_cross_section - lost) < 1e-12
