"""The power that obstacles absorb, by formulas that do not cancel.

The flux −Im ∮ ū ∂ₙu dl of the total wave u is a small difference between what enters and what
leaves. With the material's condition ∂ₙu = a u + b ∂ₙv, for the wave v inside, it is

    −Im a ∮ |u|² dl + Re b · Im κ² · M − Im b · Re Q,    Q = ∮ v̄ ∂ₙv dl,    M = ∫ |v|² dA,

in which each loss is a factor. Green's identity gives M = −Im Q / Im κ², which cancels again when
the loss is weak. Rellich's identity gives M without dividing by the loss.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import jv

from nysapp.arrays import Array
from nysapp.geometry.curve import Curve
from nysapp.geometry.mesh import Density
from nysapp.operators.operator import Operator
from nysapp.problems.materials import Material

_WEAK_LOSS = 1e-3  # the largest relative bias of Rellich's identity at which it is tried


class Estimate(NamedTuple):
    value: float
    bias: float = 0.0  # a bound on the error that remains as N grows


def absorbed_power(
    operator: Operator, density: Density, wavenumber: float, material: Material
) -> Estimate:
    """−Im ∮ ū ∂ₙu dl over the operator's curves, from the solution of Müller's equations."""
    a, b = map(complex, material.flux(wavenumber))
    kappa = complex(operator.media[-1].pde.k)
    power = 0.0
    bias = 0.0
    for kernel, own in zip(operator.per_curve, density.parts, strict=True):
        wave = _InnerWave.of(kernel, own, kappa)
        power -= a.imag * wave.integral(np.abs(wave.values) ** 2).real
        if b:
            flux = wave.flux()
            energy = wave.energy(flux)
            loss = b.real * (kappa**2).imag
            power += loss * energy.value - b.imag * flux.real
            bias += abs(loss) * energy.bias
    return Estimate(power, bias)


@dataclass(frozen=True, eq=False)
class _InnerWave:
    """A solution v of Δv + κ²v = 0 inside one curve. Each array is at the nodes, (N,)."""

    kappa: complex
    points: Array  # from the curve's centre
    normals: Array
    lengths: Array  # the weights, as lengths along the curve
    values: Array
    normal_slopes: Array
    tangential_slopes: Array

    @classmethod
    def of(cls, kernel: Operator, density: Density, kappa: complex) -> "_InnerWave":
        mesh = density.mesh
        curve: Curve = kernel.curve
        nodes = kernel.nodes(mesh)
        dipoles, charges = kernel.layers(density, interior=True)
        values = -dipoles
        speeds = nodes.lengths / mesh.weights
        return cls(
            kappa=kappa,
            points=curve.centred.point(mesh.nodes),
            normals=nodes.normals,
            lengths=nodes.lengths,
            values=values,
            normal_slopes=charges / nodes.crowding,
            tangential_slopes=mesh.derivative(values) / speeds,
        )

    def integral(self, integrand: Array) -> complex:
        return complex(integrand @ self.lengths)

    def flux(self) -> complex:
        """Q. In a small obstacle v is nearly a constant c, and Q is far smaller than its integrand.
        So c̄ ∮ (w ∂ₙv − v ∂ₙw) dl is taken away, which is zero for the solution w = J₀(κr)."""
        r = np.abs(self.points)
        if abs(self.kappa) * r.max() > 1:
            return self.integral(self.values.conj() * self.normal_slopes)
        mean = self.integral(self.values.conj()) / self.lengths.sum()
        outward = (np.sign(self.points) * self.normals.conj()).real
        w = jv(0, self.kappa * r)
        w_slopes = -self.kappa * jv(1, self.kappa * r) * outward
        remainder = (self.values.conj() - mean * w) * self.normal_slopes
        return self.integral(remainder + mean * self.values * w_slopes)

    def energy(self, flux: complex) -> Estimate:
        """M, by Green's identity unless Rellich's shows that to be wrong."""
        square = self.kappa**2
        if square.imag == 0:
            return Estimate(0.0)  # it is multiplied by the loss
        by_green = -flux.imag / square.imag
        radius = np.abs(self.points).max()
        if (square.imag * radius) ** 2 >= _WEAK_LOSS * abs(square.real):
            return Estimate(by_green)
        by_rellich, defect = self._rellich(radius)
        if abs(by_green - by_rellich.value) <= by_rellich.bias + 3 * defect:
            return Estimate(by_green)
        return by_rellich

    def _rellich(self, radius: float) -> tuple[Estimate, float]:
        """M, and a measure of its error from too few nodes. With κ² = β + iα, and the stress

            T = n (|∂ₙv|² − |∂ₜv|² + β|v|²) + 2t Re(∂ₙv ∂ₜv̄),

        ∮ x·T dl + α ∮ |x|² Im(v̄ ∂ₙv) dl = 2βM − α² ∫ |x|²|v|² dA. The last integral is between 0
        and radius² × M, which is the bias. Likewise ∮ T dl + 2α ∮ x Im(v̄ ∂ₙv) dl is of order α²,
        so what is left of that measures the error.
        """
        beta = (self.kappa**2).real
        alpha = (self.kappa**2).imag
        across = self.normal_slopes
        along = self.tangential_slopes
        pressure = np.abs(across) ** 2 - np.abs(along) ** 2 + beta * np.abs(self.values) ** 2
        shear = 2 * (across * along.conj()).real
        stress = self.normals * (pressure + 1j * shear)
        current = alpha * (self.values.conj() * across).imag

        moment = (self.points.conj() * stress).real + np.abs(self.points) ** 2 * current
        energy = self.integral(moment).real / (2 * beta - (alpha * radius) ** 2 / 2)
        bias = abs(energy * (alpha * radius) ** 2 / (4 * beta))
        force = self.integral(stress + 2 * self.points * current)
        return Estimate(energy, bias), abs(force * radius / (2 * beta))
