"""Integral operators: kernels, the layers of any PDE, their sums and blocks, and potentials."""
