"""A rule's numbers as text, to as many digits as they are known."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from nysapp.errors import InputError
from nysapp.geometry.mesh import gauss
from nysapp.quadrature.alpert import Alpert
from nysapp.quadrature.base import Scheme
from nysapp.quadrature.design import ORDERS, why_none
from nysapp.quadrature.designing import extended
from nysapp.quadrature.designing.hybrid import node_count, skip_of
from nysapp.quadrature.designing.on_grid import fewest_weights, kapur_rokhlin_weights, zeta_weights
from nysapp.quadrature.designing.stages import alpert_rule
from nysapp.quadrature.kapur_rokhlin import KapurRokhlin
from nysapp.quadrature.modified_gauss import ModifiedGauss, PanelRule
from nysapp.quadrature.table_rule import TableRule
from nysapp.quadrature.zeta import Zeta
from nysapp.singularities import LOG

_SOLVED = f"solved from its moment equations to {extended.DIGITS} digits"


@dataclass(frozen=True)
class Digits:
    rule: TableRule | Zeta | PanelRule
    tables: dict[str, tuple[list[str], list[str]]]  # the nodes and the weights of each
    accuracy: str  # of those, in words


def digits_of(scheme: Scheme) -> Digits:
    if isinstance(scheme, Zeta):
        return _of_zeta(scheme)
    if isinstance(scheme, ModifiedGauss | PanelRule):
        return _of_panels(scheme.rule if isinstance(scheme, ModifiedGauss) else scheme)
    table = scheme.as_table()
    if table is None or not table.nodes:
        raise InputError(
            f"{scheme.label} has no table to export: pass a Kapur–Rokhlin, Alpert, zeta or panel "
            "rule."
        )
    for design in _designs_like(table):
        doubles = [tuple(map(float, each)) for each in design]
        # A published table has only 16 digits of its rule.
        if doubles == [table.nodes, table.weights] or type(scheme) in (Alpert, KapurRokhlin):
            nodes, weights = map(_long, design)
            return Digits(table, {"": (nodes, weights)}, _SOLVED)
    given = {"": (_short(table.nodes), _short(table.weights))}
    return Digits(table, given, "with the digits that it was given")


def _designs_like(table: TableRule) -> Iterator[tuple[Iterable[Decimal], Iterable[Decimal]]]:
    """Nodes and weights of the designs that have the table's shape."""
    count = len(table.nodes)
    singularity = table.singularity
    if table.skip == 1 and table.nodes == tuple(range(1, count + 1)):
        for order in reversed(ORDERS):
            if fewest_weights(order, singularity) <= count:
                nodes = extended.extended(range(1, count + 1))
                yield nodes, kapur_rokhlin_weights(order, count, singularity)
    elif not why_none("alpert", singularity):
        for order in ORDERS:
            if (node_count(order), skip_of(order, singularity)) == (count, table.skip):
                yield alpert_rule(order, singularity)[:2]


def _of_zeta(rule: Zeta) -> Digits:
    tables = {}
    for part in rule.singularity.parts:
        weights = zeta_weights(rule.order, part)
        name = "log" if part == LOG and rule.singularity != LOG else ""
        tables[name] = _long(extended.extended(range(len(weights)))), _long(weights)
    return Digits(rule, tables, _SOLVED)


def _of_panels(rule: PanelRule) -> Digits:
    named = {f"own{k}": each for k, each in enumerate(rule.own, 1)}
    every = {"gauss": gauss(rule.order), **named, "next": rule.next}
    tables = {name: (_short(nodes), _short(weights)) for name, (nodes, weights) in every.items()}
    return Digits(rule, tables, "fitted to double precision, so that it has no further digits")


def _long(numbers: Iterable[Decimal]) -> list[str]:
    return [f"{each:.1f}" if each == int(each) else extended.text(each) for each in numbers]


def _short(numbers: Iterable[float]) -> list[str]:
    return [repr(float(each)) for each in numbers]
