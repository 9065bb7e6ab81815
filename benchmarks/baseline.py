"""What a user would write instead of this library: vectorised NumPy with scipy.special.hankel1
and numpy.linalg.solve. Only the curve, the data and the rules' tables come from nysapp."""

import numpy as np
from scipy.special import hankel1, jv

import nysapp as ny
from nysapp.quadrature.kress import product_weights


def kernel(problem, x, s):
    """The kernel from parameters s to complex targets x, and φ, its factor of the logarithm."""
    chord, normal = x - problem.curve.point(s), problem.curve.normal(s)
    r = np.abs(chord)
    r[r == 0] = 1  # the diagonal, which the caller replaces
    h0, h1 = hankel1(0, problem.wavenumber * r), hankel1(1, problem.wavenumber * r)
    single = problem.wavenumber / 4 * np.abs(normal)
    double = problem.wavenumber / 4 * (normal.conj() * chord).real / r
    return (
        single * h0 + 1j * double * h1,
        lambda: (1j * single * h0.real - double * h1.real) / np.pi,
    )


def system_matrix(problem, name, n):
    scheme = ny.SCHEMES[name]
    mesh = scheme.mesh(n)
    t, x = mesh.nodes, problem.curve.point(mesh.nodes)
    values, phi = kernel(problem, x[:, None], t)
    matrix = values * mesh.weights
    np.fill_diagonal(matrix, 0)
    if name == "kress":
        weights, gap = product_weights(n), np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
        diagonal = problem.operator.split(t, np.zeros(1))
        weights[1:] -= t[1] * np.log(4 * np.sin(t[1:] / 2) ** 2)
        matrix += weights[gap] * phi()
        np.fill_diagonal(matrix, weights[0] * diagonal[0] + t[1] * diagonal[1])
    for rule in scheme.local_rules(mesh):
        rows = rule.rows[:, None]
        samples = kernel(problem, x[rows], t[rows] + rule.offsets)[0]
        np.add.at(matrix, (rows, (rows + rule.shifts) % n), samples * rule.weights @ rule.stencil)
    return matrix + np.eye(n) / 2


def solve(problem, name, n):
    return np.linalg.solve(
        system_matrix(problem, name, n), problem.data(ny.SCHEMES[name].mesh(n).nodes)
    )


def field(problem, name, density, points):
    """The plain rule, in blocks that fit in memory."""
    mesh = ny.SCHEMES[name].mesh(len(density))
    blocks = np.array_split(points.reshape(-1, 2) @ [1, 1j], 1 + points.size // 4000)
    sums = [kernel(problem, x[:, None], mesh.nodes)[0] @ (density * mesh.weights) for x in blocks]
    return np.concatenate(sums).reshape(points.shape[:-1])


def error(problem, name, density):
    exact = problem.exact(problem.test_points)
    return (
        np.abs(field(problem, name, density, problem.test_points) - exact).max()
        / np.abs(exact).max()
    )


def muller_solve(problem, n):
    """Müller's equations by Kress's rule. The diagonal's limits come from nysapp."""
    operator, mesh = problem.operator, ny.SCHEMES["kress"].mesh(n)
    t, step = mesh.nodes, mesh.step
    z, normal = problem.curve.point(t), problem.curve.normal(t)
    speed, chord = np.abs(normal), z[:, None] - z
    r = np.abs(chord) + np.eye(n)
    back = normal.conj() / speed
    from_x, from_y = (back[:, None] * chord).real, (back * chord).real
    facing, bent = (back[:, None] * back.conj()).real, from_x * from_y / r**2
    weights, gap = product_weights(n), np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
    weights[1:] -= step * np.log(4 * np.sin(t[1:] / 2) ** 2)
    logs, blocks = weights[gap] / np.pi, np.zeros((2, 2, n, n), dtype=complex)
    for term in operator.media:
        k, dipole, (charge, flux) = term.pde.k, term.dipoles[0], term.charges
        value, slope = term.values[0], term.slopes[1]
        h0, h1 = hankel1(0, k * r), hankel1(1, k * r)
        j0, j1 = (jv(0, k * r), jv(1, k * r)) if np.imag(k) else (h0.real, h1.real)
        single = (1j * step * h0 - logs * j0) * (speed / 4)
        g = (1j * step * h1 - logs * j1) * (k * speed / 4) / r
        blocks[0, 0] += value * (dipole * from_y * g + charge * single)
        blocks[0, 1] += value * flux * single
        hypersingular = g * (facing - 2 * bent) + k**2 * single * bent
        blocks[1, 0] += slope * (dipole * hypersingular - charge * from_x * g)
        blocks[1, 1] -= slope * flux * from_x * g
    phi, psi = operator.split(t, np.zeros(1))
    blocks[:, :, np.arange(n), np.arange(n)] = weights[0] * phi + step * psi
    matrix = blocks.transpose(0, 2, 1, 3).reshape(2 * n, 2 * n) + np.eye(2 * n)
    return np.linalg.solve(matrix, problem.data(t).ravel()).reshape(2, n)
