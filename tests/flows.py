"""Flows that are known in closed form, sharing no code with nysapp."""

import mpmath as mp
import numpy as np


def stokeslets(places, forces, viscosity=1.0):
    """The velocity and the pressure of point forces, as functions of points (M, 2)."""
    places, forces = np.array(places, float), np.array(forces, float)

    def parts(points):
        d = np.asarray(points)[:, None] - places
        squares = (d * d).sum(axis=-1)
        return d, squares, (d * forces).sum(axis=-1) / squares

    def velocity(points):
        d, squares, radial = parts(points)
        total = (radial[..., None] * d).sum(axis=1) - np.log(squares) @ forces / 2
        return total / (4 * np.pi * viscosity)

    return velocity, lambda points: parts(points)[2].sum(axis=1) / (2 * np.pi)


def wannier(inner, outer, offset, rates):
    """A journal bearing of unit viscosity, whose circles spin at these two rates (Wannier, Quart.
    Appl. Math. 8, 1950). It gives the heights of their centres, and the force along x and the
    torque about the origin on the inner one. The six constants are fitted in 40 digits."""
    with mp.workdps(40):
        inner, outer, offset = map(mp.mpf, (inner, outer, offset))
        low = (outer**2 - inner**2) / (2 * offset) - offset / 2
        focus = mp.sqrt(low**2 - inner**2)

        def stream_functions(x, y):
            far, near = x * x + (y + focus) ** 2, x * x + (y - focus) ** 2
            log = mp.log(far / near)
            return log, y * log, y * (focus + y) / far, y * (focus - y) / near, y, x * x + y * y

        rows, values = [], []
        for centre, radius, rate in zip((low, low + offset), (inner, outer), rates, strict=True):
            for angle in range(1, 6):
                across, up = radius * mp.cos(angle), radius * mp.sin(angle)
                for orders, value in (((0, 1), -rate * up), ((1, 0), -rate * across)):
                    terms = [lambda x, y, k=k: stream_functions(x, y)[k] for k in range(6)]
                    rows.append([mp.diff(each, (across, centre + up), orders) for each in terms])
                    values.append(value)
        (rotlet, stokeslet, *_), residual = mp.qr_solve(mp.matrix(rows), mp.matrix(values))
        assert residual < 1e-25
        return (
            float(low),
            float(low + offset),
            *(float(-8 * mp.pi * c) for c in (stokeslet, rotlet)),
        )


def moffatt_exponent(apex):
    """p, for a velocity that goes as r^p: sin(pθ) = −p sin θ (Moffatt, J. Fluid Mech. 18, 1964)."""
    root = mp.findroot(lambda z: mp.sin(z) + z * mp.sin(apex) / apex, 4.2 + 2.2j)
    return complex(root / apex)


class KarmanTrefftz:
    """The stream round a circle, carried over by the map."""

    def __init__(self, thickness, camber, edge, angle):
        self.centre, self.power, self.angle = complex(-thickness, camber), 2 - edge / np.pi, angle
        self.radius = abs(1 - self.centre)
        self.circulation = 4 * np.pi * self.radius * np.sin(angle - np.angle(1 - self.centre))

    def at(self, distance, turns):
        """Points and velocities, both complex, at so many radii from the circle's centre."""
        w = distance * (1 - self.centre) * np.exp(1j * turns)
        zeta, stream = self.centre + w, np.exp(1j * self.angle)
        ratio = ((zeta - 1) / (zeta + 1)) ** self.power
        slope = 4 * self.power**2 * ratio / ((1 - ratio) ** 2 * (zeta**2 - 1))
        flow = 1 / stream - stream * (self.radius / w) ** 2 + 0.5j * self.circulation / (np.pi * w)
        return self.power * (1 + ratio) / (1 - ratio), (flow / slope).conj()

    def moment(self, about):
        """Clockwise, by Blasius's theorem with the map's z = ζ + (λ² − 1)/3ζ + …."""
        arm = ((self.centre - about) * np.exp(-1j * self.angle)).real
        return 2 * np.pi * (self.power**2 - 1) / 3 * np.sin(2 * self.angle) - self.circulation * arm
