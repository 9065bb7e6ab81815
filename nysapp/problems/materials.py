"""What an obstacle is made of. u is the total wave, and n the outward normal."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from nysapp.arrays import Array
from nysapp.errors import InputError, check_complex
from nysapp.parameters import parameter
from nysapp.problems.mie import bessel_slopes


class Material(ABC):
    adjective: ClassVar[str]

    @property
    def absorbs(self) -> bool:
        return False

    def inside(self, wavenumber: complex) -> complex | None:
        """The wavenumber in the obstacle, if the wave gets in."""
        return None

    @property
    def hole(self) -> "Material":
        """What fills a hole in it: the outermost medium, if the wave gets that far."""
        return self if self.inside(1.0) is None else Penetrable.nested(1, 1 / self.flux(1.0)[1])

    def flux(self, wavenumber: complex) -> tuple[complex, complex]:
        """a and b in: ∂ₙu outside = a·u + b·∂ₙu inside."""
        raise NotImplementedError

    @abstractmethod
    def on_disc(self, count: int, size: complex) -> tuple[Array | complex, Array | complex]:
        """u and ∂ₙu/ω on a disc, up to a factor, for the modes m < count and ω·radius = size."""


@dataclass(frozen=True)
class Soft(Material):
    """u = 0."""

    adjective = "sound-soft"

    def on_disc(self, count: int, size: complex) -> tuple[complex, complex]:
        return 0, 1


@dataclass(frozen=True)
class Hard(Material):
    """∂ₙu = 0."""

    adjective = "sound-hard"

    def flux(self, wavenumber: complex) -> tuple[complex, complex]:
        return 0, 0

    def on_disc(self, count: int, size: complex) -> tuple[complex, complex]:
        return 1, 0


@dataclass(frozen=True)
class Impedance(Material):
    """∂ₙu + iω·lam·u = 0. With lam = 1 a wave that meets it head on is absorbed whole."""

    lam: complex = parameter(
        1.0, word="impedance", symbol="λ", help="λ in ∂ₙu + iωλu = 0. At 1 it absorbs best."
    )
    adjective = "absorbing"

    def __post_init__(self) -> None:
        span = "a number of size up to 1e4 with a real part of 0 or more, which gives no gain"
        lam = check_complex(
            "The impedance", self.lam, lambda z: z.real >= 0 and abs(z) <= 1e4, span
        )
        object.__setattr__(self, "lam", lam)

    @property
    def absorbs(self) -> bool:
        return self.lam.real > 0

    def flux(self, wavenumber: complex) -> tuple[complex, complex]:
        return -1j * wavenumber * self.lam, 0

    def on_disc(self, count: int, size: complex) -> tuple[complex, complex]:
        return 1, -1j * self.lam


@dataclass(frozen=True)
class Penetrable(Material):
    """Inside, the wavenumber is index·ω. u is continuous, and ∂ₙu outside = ratio × ∂ₙu inside.

    For sound the ratio is the density outside over that inside. For light it is 1 with the electric
    field along the cylinder, and 1/index² with the magnetic field along it.
    """

    index: complex = parameter(
        1.5, help="The wavenumber inside over that outside; 1.5+0.1i absorbs."
    )
    ratio: complex = parameter(1.0, help="∂ₙu outside over ∂ₙu inside.")
    adjective = "penetrable"

    def __post_init__(self) -> None:
        index = check_complex(
            "The index",
            self.index,
            lambda z: min(z.real, z.imag) >= 0 and 0.01 <= abs(z) <= 100,
            "a number of size 0.01 to 100 with real and imaginary parts of 0 or more, which gives "
            "no gain",
        )

        def fits(z: complex) -> bool:
            return 1e-4 <= abs(z) <= 1e4 and self._is_passive(z)

        object.__setattr__(self, "index", index)
        span = "a number from 1e-4 to 1e4, or one with an angle between that of 1/index² and 0"
        object.__setattr__(self, "ratio", check_complex("The ratio", self.ratio, fits, span))
        if self.ratio == -1:
            raise InputError(
                "The ratio cannot be −1: surface waves of every length then resonate, and the "
                "problem has no stable solution. Change the index, or give it a loss."
            )

    @staticmethod
    def nested(index: complex, ratio: complex) -> "Penetrable":
        """For within another body, where a ratio of any angle can be right: glass in a lossy shell
        has the ratio (the shell's index/its own)² for the magnetic field."""
        try:
            return Penetrable(index, ratio)
        except InputError:
            return _Nested(index, ratio)

    def _is_passive(self, ratio: complex) -> bool:
        if ratio.imag == 0 and ratio.real < 0 and self.index.real != 0:
            return False  # only a lossless metal has a negative ratio
        inside = ratio * self.index**2
        return ratio.imag <= 0 and inside.imag >= -1e-12 * abs(inside)

    @property
    def absorbs(self) -> bool:
        return bool((self.index**2).imag or self.ratio.imag)

    def inside(self, wavenumber: complex) -> complex:
        return self.index * wavenumber

    def flux(self, wavenumber: complex) -> tuple[complex, complex]:
        return 0, self.ratio

    def on_disc(self, count: int, size: complex) -> tuple[complex, Array]:
        return 1, self.ratio * self.index * bessel_slopes(count, self.index * size)


class _Nested(Penetrable):
    def __repr__(self) -> str:
        return f"Penetrable.nested({self.index!r}, {self.ratio!r})"

    def _is_passive(self, ratio: complex) -> bool:
        return True


MATERIALS: dict[str, type[Material]] = {
    each.__name__.lower(): each for each in (Soft, Hard, Impedance, Penetrable)
}


def material_parameter() -> Any:
    return parameter(
        Soft(),
        choices=MATERIALS,
        help="Soft: u = 0. Hard: ∂ₙu = 0. Impedance absorbs, and penetrable lets the wave in.",
    )
