"""Scattering in plain NumPy and SciPy, sharing no code with nysapp.

The formulas for Kress's method are those of Colton and Kress, Inverse Acoustic and Electromagnetic
Scattering Theory, section 3.5.
"""

from itertools import permutations

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.special import h1vp, hankel1, jv, jvp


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


def enclosed(curve):
    """The area, by Green's theorem and Gauss's rule between the curve's joints."""
    x, w = np.polynomial.legendre.leggauss(16)
    ends = np.unique([*np.linspace(0, 2 * np.pi, 400), *getattr(curve, "knots", curve.joints)])
    t, centred = ends[:-1, None] + np.outer(np.diff(ends), (x + 1) / 2), curve.centred
    return (centred.point(t).conj() * centred.derivative(t)).imag @ w @ np.diff(ends) / 4


def optical_defect(solution):
    """How far ∫|u∞|² is from what the forward wave has lost, as a share of it."""
    problem, angles = solution.problem, np.linspace(0, 2 * np.pi, 1024, endpoint=False)
    scattered = 2 * np.pi * np.mean(np.abs(solution.far_field(angles)) ** 2)
    forward = np.exp(1j * np.pi / 4) * solution.far_field([problem.angle])[0]
    return abs(1 + np.sqrt(8 * np.pi / problem.wavenumber) * forward.real / scattered)


def naca_points(code, count, tail="sharp"):
    """From NACA Report 460, in cosine spacing from the tail. A blunt one is cut off at 0.9."""
    return naca_at(code, np.linspace(0, 2 * np.pi, count), tail)


def naca_at(code, angles, tail="sharp"):
    camber, crest, thickness = code // 1000 / 100, code // 100 % 10 / 10, code % 100 / 100
    x = (1 + np.cos(angles)) / 2 * (0.9 if tail == "blunt" else 1)
    last = -0.1036 if tail == "sharp" else -0.1015
    half = 5 * thickness * (0.2969 * x**0.5 + np.polyval([last, 0.2843, -0.3516, -0.126, 0], x))
    ahead = x < crest
    scale = camber / np.where(ahead, crest, 1 - crest) ** 2
    mean = scale * (np.where(ahead, 0, 1 - 2 * crest) + 2 * crest * x - x**2)
    tilt = np.exp(1j * np.arctan(2 * scale * (crest - x)))
    return x + 1j * mean + np.where(angles <= np.pi, 1j, -1j) * half * tilt


def coast(count, seed=0):
    """The vertices (count, 2) of an island that is rough on every scale."""
    t, k = 2 * np.pi * np.arange(count) / count, np.arange(2, count // 2)[:, None]
    phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, k.shape)
    radius = 1 + (0.2 * k**-1.2 * np.cos(k * t + phases)).sum(axis=0)
    return np.c_[radius * np.cos(t), radius * np.sin(t)]


def disc_wave(material, wavenumber, angle, z):
    """The total wave less the incident one for the unit disc, and its gradient, by series."""
    m, k = np.arange(-45, 46), wavenumber
    kind, inner = type(material).__name__, getattr(material, "index", 1) * wavenumber
    value, slope = {
        "Soft": (0, 1),
        "Hard": (1, 0),
        "Impedance": (1, -1j * k * getattr(material, "lam", 0)),
        "Penetrable": (jv(m, inner), getattr(material, "ratio", 1) * inner * jvp(m, inner)),
    }[kind]
    determinant = slope * hankel1(m, k) - value * k * h1vp(m, k)
    outgoing = (value * k * jvp(m, k) - slope * jv(m, k)) / determinant
    trapped = -2j / np.pi / determinant if kind == "Penetrable" else np.nan
    r, turn = np.abs(z)[..., None], np.exp(1j * np.angle(z))
    modes, outside = (1j * turn[..., None] * np.exp(-1j * angle)) ** m, r > 1 - 1e-14
    u = np.where(outside, outgoing * hankel1(m, k * r), trapped * jv(m, inner * r) - jv(m, k * r))
    within = trapped * inner * jvp(m, inner * r) - k * jvp(m, k * r)
    radial = (np.where(outside, outgoing * k * h1vp(m, k * r), within) * modes).sum(axis=-1)
    angular = (1j * m / r * u * modes).sum(axis=-1)
    gradient = [radial * turn.real - angular * turn.imag, radial * turn.imag + angular * turn.real]
    return (u * modes).sum(axis=-1), np.stack(gradient, axis=-1)


def discs_far_field(centres, radius, wavenumber, hard, angles, order):
    """Of equal discs in the wave exp(iωx), by Graf's addition theorem, with modes up to `order`."""
    m, size = np.arange(-order, order + 1), wavenumber * radius
    regular, outgoing = (jvp(m, size), h1vp(m, size)) if hard else (jv(m, size), hankel1(m, size))
    blocks = [[np.eye(len(m))] * len(centres) for _ in centres]
    for (i, one), (j, other) in permutations(enumerate(centres), 2):
        shift, apart = m - m[:, None], one - other
        graf = hankel1(shift, wavenumber * abs(apart)) * np.exp(1j * shift * np.angle(apart))
        blocks[i][j] = regular[:, None] * graf / outgoing
    data = -np.outer(np.exp(1j * wavenumber * centres.real), 1j**m * regular)
    terms = np.linalg.solve(np.block(blocks), data.ravel()).reshape(data.shape) / outgoing
    phases = np.exp(-1j * wavenumber * np.outer(np.exp(-1j * angles), centres).real)
    series = (phases @ terms * np.exp(1j * np.outer(angles - np.pi / 2, m))).sum(axis=1)
    return np.exp(-0.25j * np.pi) * np.sqrt(2 / (np.pi * wavenumber)) * series


def point_sources_far_field(sources, strengths, wavenumber, angles):
    along = np.outer(np.cos(angles), sources[:, 0]) + np.outer(np.sin(angles), sources[:, 1])
    scale = np.exp(0.25j * np.pi) / np.sqrt(8 * np.pi * wavenumber)
    return scale * np.exp(-1j * wavenumber * along) @ strengths


def airfoil_far_field(code, wavenumber, angles):
    """Of a soft airfoil in the wave exp(iωx).

    The wave is fitted by point sources just inside. They crowd toward the tail, and toward the
    crest, where the report's curve has a kink."""
    crest = np.arccos(2 * (code // 100 % 10 / 10) - 1)
    ends = np.array([0, crest, 2 * np.pi - crest, 2 * np.pi])

    def crowded(count):
        share = 1 / (1 + np.exp(-2.2 * np.sinh(np.linspace(-2.6, 2.6, count))))
        return (ends[:-1, None] + np.outer(np.diff(ends), share)).ravel()

    outline = naca_at(code, crowded(400)).reshape(3, -1)
    inward = 1j * np.gradient(outline, axis=1)
    x = outline.real
    depth = np.minimum(5 * np.abs(inward), 0.1 * (1 - x))
    sources = (outline + np.sign(inward) * depth).ravel()

    def waves(points):
        return hankel1(0, wavenumber * np.abs(points[:, None] - sources))

    fitted = naca_at(code, crowded(900))
    strengths = np.linalg.lstsq(waves(fitted), -np.exp(1j * wavenumber * fitted.real))[0]
    places = np.c_[sources.real, sources.imag]
    return point_sources_far_field(places, strengths / 0.25j, wavenumber, angles)


def mathieu_modes(q, sine, parity):
    """The frequencies of the Fourier series of ce or se, and a column of coefficients for each.
    SciPy's own functions pick wrong eigenvalues from about q = 80."""
    n = np.arange(parity or 2 * sine, 160, 2)
    diagonal, beside = n**2.0, np.full(len(n) - 1, q)
    if parity:
        diagonal[0] += -q if sine else q
    elif not sine:
        beside[0] *= np.sqrt(2)
    coefficients = eigh_tridiagonal(diagonal, beside, lapack_driver="stebz")[1][:, :30]
    coefficients[n == 0] /= np.sqrt(2)
    return n, coefficients


def strip_far_field(wavenumber, angle, hard, angles):
    """Of the screen from (−1, 0) to (1, 0), by its series of Mathieu functions. The radial ones
    are sums of products of Bessel functions (DLMF 28.24)."""
    h, total = wavenumber / 2, 0
    wave = np.sin if hard else np.cos
    for parity in (0, 1):
        n, modes = mathieu_modes(h**2, hard, parity)
        for coefficients in modes.T:
            pivot = n[np.abs(coefficients).argmax()]
            a, b = (n - pivot) // 2, (n + pivot) // 2
            if hard:
                products = jv(a, h) * h1vp(b, h) - jvp(a, h) * hankel1(b, h)
                products -= jv(b, h) * h1vp(a, h) - jvp(b, h) * hankel1(a, h)
            else:
                products = jv(a, h) * hankel1(b, h) + jv(b, h) * hankel1(a, h)
            radial = (coefficients * (-1.0) ** (n // 2)) @ products
            shape = (wave(n * angle) @ coefficients) * (wave(np.outer(angles, n)) @ coefficients)
            total = total + shape * radial.real / radial
    return -2 * np.sqrt(2 / (np.pi * wavenumber)) * np.exp(-0.25j * np.pi) * total
