"""Which schemes go with which singularity."""

from dataclasses import replace
from typing import Any

from nysapp.errors import InputError
from nysapp.operators.diagnosis import misdeclaration
from nysapp.operators.kernel import Kernel
from nysapp.quadrature import SCHEMES, find_scheme
from nysapp.quadrature.alpert import Alpert
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.design import families_for
from nysapp.quadrature.kapur_rokhlin import KapurRokhlin
from nysapp.quadrature.modified_gauss import ModifiedGauss
from nysapp.quadrature.trapezoid import Trapezoid
from nysapp.quadrature.zeta import Zeta
from nysapp.singularities import LOG, Singularity
from nysapp.text import in_words

FAMILY_OF: dict[type, str] = {
    KapurRokhlin: "kapur-rokhlin",
    Alpert: "alpert",
    Zeta: "zeta",
    ModifiedGauss: "panel",
}


def scheme_for(scheme: str | Scheme, singularity: Singularity) -> Scheme:
    """A built-in scheme's rule of the same family, order and name for this singularity. It is
    designed when it is first used. Any other scheme is returned as it is."""
    found: Any = find_scheme(scheme)
    if type(found) not in FAMILY_OF or found.singularity != LOG or singularity == LOG:
        return found
    return replace(found, singularity=singularity)


def schemes_for(singularity: Singularity) -> dict[str, Scheme]:
    """All that have a name, as the page and the commands race them."""
    return {name: scheme_for(scheme, singularity) for name, scheme in SCHEMES.items()}


def check_match(scheme: Scheme, kernel: Kernel) -> None:
    """Refuse a scheme that does not correct the kernel's singularity, naming those that do."""
    if kernel.beyond_schemes:
        raise InputError(f"{kernel.beyond_schemes}.")
    if kernel.singularity != LOG and (fault := misdeclaration(kernel)):
        raise InputError(fault)
    if reason := scheme.mismatch(kernel.singularity):
        raise InputError(f"{reason}: {_alternatives(kernel)}.")


def _alternatives(kernel: Kernel) -> str:
    singularity = kernel.singularity
    names = [
        name
        for name, each in SCHEMES.items()
        if each.corrects(singularity) and not (each.refusal(kernel) or isinstance(each, Trapezoid))
    ]
    families = [each for each in families_for(singularity) if each != "zeta" or kernel.has_split]
    example = "alpert" if "alpert" in families else families[-1]
    designed = (
        f"a rule of the family {in_words(families, 'or')}, such as "
        f"ny.design_rule(10, singularity=ny.{singularity!r}, family={example!r})"
    )
    return f"choose {in_words(names, 'or')}; or {designed}" if names else f"use {designed}"


def objection(scheme: Scheme, kernel: Kernel) -> str | None:
    """The scheme's refusal. One that was written for logarithms alone may overlook a mismatch."""
    return scheme.mismatch(kernel.singularity) or scheme.refusal(kernel)


def usual_scheme(kernel: Kernel) -> Scheme:
    """Where the page and the commands start: Alpert 10, if there is such a rule."""
    name = "alpert-10"
    if "alpert" not in families_for(kernel.singularity):
        name = "zeta-16" if kernel.has_split else "kapur-rokhlin-10"
    return scheme_for(name, kernel.singularity)
