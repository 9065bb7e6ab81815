"""Ways to sum a layer potential close to its curve. A new one is one file and one line below."""

from collections.abc import Mapping
from types import MappingProxyType

from nysapp.errors import InputError, check_hashable, check_name
from nysapp.quadrature.near.barycentric import Barycentric
from nysapp.quadrature.near.base import NearMethod
from nysapp.quadrature.near.expansion import Expansion
from nysapp.quadrature.near.helsing_ojala import HelsingOjala
from nysapp.quadrature.near.plain import Plain, Upsampling

BUILT_IN: list[NearMethod] = [Plain(), Upsampling(), HelsingOjala(), Barycentric(), Expansion()]
BY_NAME = {method.name: method for method in BUILT_IN}  # `register` adds to it
NEAR_METHODS: Mapping[str, NearMethod] = MappingProxyType(BY_NAME)


def find_method(method: str | NearMethod) -> NearMethod:
    if isinstance(method, type) and issubclass(method, NearMethod):
        name = method.__name__
        raise InputError(f"{name} is a class: pass one of its kind, {name}().")
    if not isinstance(method, NearMethod):
        return NEAR_METHODS[check_name("method", method, NEAR_METHODS)]
    if not isinstance(getattr(method, "name", None), str):
        raise InputError(f"{type(method).__name__} has no name: give it one, as in name = 'mine'.")
    return check_hashable(method)
