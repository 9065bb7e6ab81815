"""Members that the operators of release 2c36f62 had, for the programs that ask for them."""

from typing import Any


class EarlierNames:
    """Each speaks of the operator's first term."""

    media: Any

    @property
    def wavenumber(self) -> complex:
        return self.media[0].pde.k

    @property
    def double(self) -> complex:
        """The factor of D."""
        return self.media[0].dipoles[0]

    @property
    def coupling(self) -> complex:
        """η in D − iηS."""
        coupling = 1j * self.media[0].charges[0]
        return coupling if coupling.imag else coupling.real

    @property
    def reach(self) -> float:
        """Of Laplace's G: the distance at which it vanishes."""
        return getattr(self.media[0].pde, "reach", 1.0)

    @property
    def compiled(self) -> bool:
        return self.media[0].pde.compiled

    @property
    def summands(self) -> tuple[tuple[complex, Any], ...]:
        return ((1, self),)
