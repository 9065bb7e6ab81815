"""Sound-soft scattering by Kress's method in plain NumPy and SciPy, sharing no code with nysapp.

The formulas are those of Colton and Kress, Inverse Acoustic and Electromagnetic Scattering Theory,
section 3.5.
"""

import numpy as np
from scipy.special import hankel1, jv


def far_field(shape, wavenumber, angle, angles, n=512):
    """`shape(t)` gives complex points of a smooth curve, counter-clockwise."""
    t, m = 2 * np.pi * np.arange(n) / n, np.fft.fftfreq(n, 1 / n)
    z, k, eta = shape(t), wavenumber, max(wavenumber, 1)
    series = np.fft.fft(z)
    series[np.abs(series) < 1e-16 * np.abs(series).max()] = 0
    velocity, bend = (np.fft.ifft(series * (1j * m) ** order) for order in (1, 2))
    speed, normal, eye = np.abs(velocity), -1j * velocity, np.eye(n, dtype=bool)
    r = np.abs(z[:, None] - z) + eye
    cosine = (normal.conj() * (z[:, None] - z)).real / r
    h0, h1 = hankel1(0, k * r), hankel1(1, k * r)
    kernel = 0.25j * k * h1 * cosine + eta / 4 * h0 * speed
    phi = (1j * eta * np.where(eye, 1, h0.real) * speed - k * h1.real * cosine) / (4 * np.pi)
    psi = kernel - phi * np.log(4 * np.sin((t[:, None] - t) / 2) ** 2 + eye)
    psi[eye] = eta / 4 * speed * (1 + 2j / np.pi * (np.log(k * speed / 2) + np.euler_gamma))
    psi[eye] -= (bend / velocity).imag / (4 * np.pi)
    weights = -2 * np.pi * np.fft.ifft(1 / np.where(m, np.abs(m), np.inf)).real
    index = np.arange(n)
    matrix = eye / 2 + weights[abs(index[:, None] - index)] * phi + 2 * np.pi / n * psi
    density = np.linalg.solve(matrix, -np.exp(1j * k * (z * np.exp(-1j * angle)).real))
    out = np.exp(-1j * np.asarray(angles))[:, None]
    terms = (k * (normal * out).real + eta * speed) * np.exp(-1j * k * (z * out).real)
    return np.exp(-1j * np.pi / 4) / np.sqrt(8 * np.pi * k) * (2 * np.pi / n) * terms @ density


def point_sources(sources, strengths, wavenumber, points):
    distances = np.linalg.norm(points[..., None, :] - sources, axis=-1)
    return 0.25j * hankel1(0, wavenumber * distances) @ strengths


def mie_field(wavenumber, points):
    """The wave scattered from the unit circle by exp(iωx), at complex points."""
    m = np.arange(-int(wavenumber) - 40, int(wavenumber) + 41)[:, None]
    ratios = hankel1(m, wavenumber * np.abs(points)) / hankel1(m, wavenumber)
    return -(1j**m * jv(m, wavenumber) * ratios * np.exp(1j * m * np.angle(points))).sum(axis=0)
