"""Generate the zeta correction weights in nysapp/quadrature/tables (under a second).

    python tools/zeta_weights.py

The rule of order 2K + 2 has weights w_0 ... w_K with sum_l w_l l^(2p) = -zeta'(-2p) for
p = 0 ... K (Wu and Martinsson, 2021). That Vandermonde system loses about 50 digits at order 42,
so it is solved with mpmath.
"""

from pathlib import Path

import mpmath as mp

mp.mp.dps = 120
TABLE = Path(__file__).parents[1] / "nysapp" / "quadrature" / "tables" / "zeta.csv"
ORDERS = (16, 42)


def weights(order):
    powers = range(0, order, 2)
    vandermonde = mp.matrix([[shift**power for shift in range(order // 2)] for power in powers])
    return mp.lu_solve(vandermonde, [-mp.zeta(-power, derivative=1) for power in powers])


if __name__ == "__main__":
    rows = [f"{order},{float(weight):.16e}" for order in ORDERS for weight in weights(order)]
    TABLE.write_text("\n".join(["order,weight", *rows, ""]))
