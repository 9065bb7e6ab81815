"""Differential equations, each by its Green's function. A new one is one file and one line."""

from nysapp.pdes.base import PDE
from nysapp.pdes.helmholtz import Helmholtz
from nysapp.pdes.laplace import Laplace

PDES: dict[str, type[PDE]] = {"laplace": Laplace, "helmholtz": Helmholtz}  # `register` adds to it
