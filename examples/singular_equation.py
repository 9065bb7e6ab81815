"""An equation with the kernel |δ|^−0.9, and a rule that is designed for it."""

import numpy as np

import nysapp as ny

singularity = ny.Power(0.9)


def kernel(t, s):
    return (2 + np.cos(t + s)) / 10 * np.abs(2 * np.sin((t - s) / 2)) ** -0.9 + np.sin(s) / 5


problem = ny.SingularEquation(kernel, lambda t: np.exp(np.sin(t)), singularity)
rule = ny.design_rule(10, singularity=singularity, family="alpert")
print(ny.convergence(problem, rule, [20, 40, 80]))
assert ny.solve(problem, rule, 160).error < 1e-13

# The same rule on one integral, and as a C program with 30 digits.
print(ny.integrate(lambda s: kernel(0, s), rule, 64, singularity))
print(ny.export_rule(rule, "c"))
