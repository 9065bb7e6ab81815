"""u(t) + ∫ k(t, s) u(s) ds = f(t) from two functions, and the cheapest way to ten digits."""

import numpy as np

import nysapp as ny


def kernel(t, s):
    return 0.1 * np.cos(t + s) * np.log(4 * np.sin((t - s) / 2) ** 2)


equation = ny.LogEquation(kernel, rhs=lambda t: np.exp(np.sin(t)))
advice = ny.advise(equation, 1e-10, ["kapur-rokhlin-10", "alpert-10", "modified-gauss"])

print(advice[["scheme", "n", "error", "gmres_iterations"]])
assert advice["reached"].all()
