"""Kapur–Rokhlin rules from their moment equations (SIAM J. Numer. Anal. 34, 1997)."""

from nysapp.errors import InputError, check_integer
from nysapp.quadrature.table_rule import WIDEST, TableRule


def design_rule(order: int, width: int | None = None) -> TableRule:
    """The weights γ_l on the nodes l = 1 … width at each side of the singularity, such that

    Σ γ_l l^β = −ζ(−β),    Σ γ_l l^β log l = ζ'(−β),    for β = 0, 2, … order − 2.

    The width is the order unless it is given. A wider rule has the weights of least norm.
    """
    from mpmath import MPContext  # slow to import

    if (order := check_integer("The order", order, 2, 16)) % 2:
        raise InputError(f"The order cannot be {order}: use an even one, from 2 to 16.")
    width = order if width is None else check_integer("The width", width, order, WIDEST)
    mp = MPContext()
    mp.dps = 120  # the normal equations square a condition number of up to 1e40
    nodes, powers = range(1, width + 1), range(0, order, 2)
    rows = [[mp.mpf(x) ** p * mp.log(x) ** k for x in nodes] for p in powers for k in (0, 1)]
    moments = [each for p in powers for each in (-mp.zeta(-p), mp.zeta(-p, derivative=1))]
    matrix = mp.matrix(rows)
    weights = matrix.T * mp.lu_solve(matrix * matrix.T, mp.matrix(moments))
    return TableRule(f"designed-{order}-{width}", list(nodes), list(map(float, weights)), skip=1)
