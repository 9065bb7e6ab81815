"""A method for near the boundary. With --plugin it joins the others in the Workshop."""

from dataclasses import dataclass

import numpy as np

import nysapp as ny


@ny.register
@dataclass(frozen=True)
class Subtraction(ny.NearMethod):
    """The Cauchy integral of a constant is known, so take the nearest node's value out of τ."""

    name = "subtraction"
    label = "Subtraction"

    def values(self, curve, density, targets):
        t = density.mesh.nodes
        weights = curve.derivative(t) * density.mesh.weights / (2j * np.pi)
        chords = curve.point(t) - targets[:, None]
        nearest = density.values[np.abs(chords).argmin(axis=1)]
        return nearest + ((density.values - nearest[:, None]) * weights / chords).sum(axis=1)


if __name__ == "__main__":
    table = ny.near_boundary(ny.curves.starfish(), 320)
    worst = table.groupby("method")["error"].max()
    print(worst)
    assert worst["barycentric"] < 1e-13 < worst["subtraction"] < worst["plain"] / 10
