"""Coated rods by the fast direct solver, from ten to a hundred, in two layouts."""

import numpy as np
from fast import row
from library import timed

import nysapp as ny
from nysapp.arrays import relative_error

PER_ROD, WAVENUMBER, PITCH = 200, 1.0, 3.5
COAT, CORE = ny.Penetrable(1.5), ny.Penetrable(2 + 0.1j)
ANGLES = np.linspace(0, 2 * np.pi, 200)
LAYOUTS = {
    "in a row": lambda k: 1j * PITCH * k,
    "filling an area": lambda k: PITCH * np.sqrt(k / np.pi) * np.exp(2.39996j * k),
}


def rods(centres):
    curves = [ny.curves.circle(r).moved(z.real, z.imag) for z in centres for r in (1, 0.6)]
    return ny.Scattering(curves, WAVENUMBER, material=[COAT, CORE] * len(centres))


def measured(layout, count):
    """The error is against Kress's rule with a dense matrix."""
    problem, n = rods(LAYOUTS[layout](np.arange(count) + 0.5)), PER_ROD * count
    repeats = 3 if count == 10 else 1
    seconds, solution = timed(lambda: ny.solve(problem, "alpert-16", n, "fast-direct"), repeats)
    reference = ny.solve(problem, "kress", 60 * count, "direct")
    return seconds, relative_error(solution.far_field(ANGLES), reference.far_field(ANGLES))


if __name__ == "__main__":
    row("Rods", "10, N = 2000", "100, N = 20,000", "Growth")
    row(*["---"] * 4)
    for layout in LAYOUTS:
        few, many = measured(layout, 10), measured(layout, 100)
        texts = (f"{seconds:.2g} s, error {error:.0e}" for seconds, error in (few, many))
        row(layout, *texts, f"N^{np.log10(many[0] / few[0]):.2f}")
