"""Differential equations, each by its Green's function. A new one is one file and one line."""

from nysapp.pdes.base import PDE
from nysapp.pdes.helmholtz import Helmholtz
from nysapp.pdes.laplace import Laplace
from nysapp.pdes.stokes import Stokes

# `register` adds to it.
PDES: dict[str, type[PDE]] = {"laplace": Laplace, "helmholtz": Helmholtz, "stokes": Stokes}
