"""A corner ruins a high order. Grading the parameter restores it, and so do adaptive panels."""

import nysapp as ny

square = ny.curves.square()
plain = ny.solve(ny.Scattering(square, 10), "kress", 640)
graded = ny.solve(ny.Scattering(ny.curves.graded(square, order=8), 10), "kress", 640)
panels = ny.solve(ny.Scattering(square, 10), "helsing", tolerance=1e-6)

for name, solution in {"plain": plain, "graded": graded, "adaptive": panels}.items():
    print(f"{name:9} N = {solution.n:4}  error {solution.error:.0e}")
assert graded.error < 1e-12 < panels.error < 1e-6 < plain.error
