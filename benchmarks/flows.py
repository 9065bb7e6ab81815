"""Stokes's equations, against the same system in plain NumPy and SciPy."""

import numpy as np
from fast import row
from library import STARFISH, timed
from scipy.linalg import circulant, lu_factor, lu_solve

import nysapp as ny
from nysapp.arrays import relative_error

N, BODIES, MANY, SAMPLE = 1000, 50, 20_000, 6000  # the last is the size of the LU that is timed


def plain_matrix(curve, n, charge):
    """−I/2 + D + cS and the mean outflow, by Kress's rule."""
    t, step = 2 * np.pi * np.arange(n) / n, 2 * np.pi / n
    z, velocity, bend = (curve.derivative(t, order) for order in range(3))
    speed, own = np.abs(velocity), np.arange(n)
    normal = -1j * velocity / speed
    d = z[:, None] - z
    d[own, own] = velocity  # the direction in which the chord closes
    square = d.real**2 + d.imag**2
    along = (normal.conj() * d).real / square
    along[own, own] = -(bend / velocity).imag / (2 * speed)
    sines = 4 * np.sin((t[:, None] - t) / 2) ** 2
    sines[own, own] = 1
    m = np.abs(np.fft.fftfreq(n, 1 / n))
    log_weights = circulant(np.fft.ifft(-2 * np.pi / np.where(m, m, np.inf)).real)
    logs = log_weights + step * np.log(square / sines / curve.diameter**2)
    isotropic = -charge / (8 * np.pi) * logs * speed
    dyad = (charge / (4 * np.pi) + along / np.pi) * (step * speed) / square
    across = dyad * d.real * d.imag
    matrix = np.block(
        [[dyad * d.real**2 + isotropic, across], [across, dyad * d.imag**2 + isotropic]]
    )
    normals = np.r_[normal.real, normal.imag]
    matrix -= np.outer(normals, normals * np.tile(speed, 2) / speed.sum())
    matrix[np.diag_indices(2 * n)] -= 0.5
    return matrix


def one_solve():
    problem = ny.Dirichlet(STARFISH, "sources", ny.Stokes())
    charge = problem.operator.media[0].charges[0]
    data = problem.data(2 * np.pi * np.arange(N) / N).ravel()
    matrix = plain_matrix(STARFISH, N, charge)
    plain, density = timed(lambda: lu_solve(lu_factor(plain_matrix(STARFISH, N, charge)), data), 7)
    alone = timed(lambda: lu_factor(matrix), 7)[0]
    ours, solution = timed(lambda: ny.solve(problem, "kress", N), 7)
    assert relative_error(solution.density.ravel(), density) < 1e-11
    work = f"Solve, Kress, N = {N}"
    row(
        work,
        f"plain NumPy and SciPy, {plain:.2g} s",
        f"{ours:.2g} s",
        f"{plain / ours:.1f}× faster",
    )
    row(
        "The same", f"its LU alone, {alone:.2g} s", f"{ours:.2g} s", f"{ours / alone:.2f}× the time"
    )


def many_bodies():
    """The dense estimate is of the LU alone, scaled from a smaller one as the cube."""
    k = np.arange(BODIES) + 0.5
    centres = 5.2 * np.sqrt(k / BODIES) * np.exp(2.39996j * k)  # as a sunflower's seeds lie
    bodies = [ny.curves.ellipse(0.4, 0.25).moved(z.real, z.imag) for z in centres]
    problem = ny.Dirichlet([ny.curves.circle(6), *bodies], "sources", ny.Stokes())
    ours, solution = timed(lambda: ny.solve(problem, "alpert-10", MANY), 1)
    matrix = np.random.default_rng(0).standard_normal((SAMPLE, SAMPLE))
    dense = timed(lambda: lu_factor(matrix), 2)[0] * (2 * MANY / SAMPLE) ** 3
    found = f"{ours:.2g} s, error {solution.error:.0e}"
    work = f"{BODIES} bodies in a wall, Alpert 10, N = {MANY:,}"
    row(work, f"a dense LU, estimated at {dense:.0f} s", found, f"1/{dense / ours:.0f} of the time")


if __name__ == "__main__":
    row("Work", "Compared with", "nysapp", "Ratio")
    row(*["---"] * 4)
    one_solve()
    many_bodies()
