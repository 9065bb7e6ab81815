"""Write the stored zeta and Kolm–Rokhlin tables, for the logarithm (about a minute).

    python tools/tables.py [FOLDER]

The panel rules are those of `design_rule`, but with every node removed that can be. Many sets of
nodes meet their equations, and rounding decides which is found, so each machine gives its own.
"""

import sys
from pathlib import Path

from nysapp.quadrature.designing.on_grid import zeta_weights
from nysapp.quadrature.designing.on_panels import next_panel, own_panel
from nysapp.quadrature.modified_gauss import PANEL
from nysapp.singularities import LOG

TABLES = Path(__file__).parents[1] / "nysapp" / "quadrature" / "tables"


def write(path, header, rows):
    lines = [header, *(",".join(f"{float(value):.17g}" for value in row) for row in rows)]
    path.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else TABLES
    zeta = [(order, weight) for order in (16, 42) for weight in zeta_weights(order, LOG)]
    write(folder / "zeta.csv", "order,weight", zeta)
    own = []
    for target in range(PANEL // 2):  # the others are mirror images
        own += [(target, *row) for row in zip(*own_panel(PANEL, LOG, target, True), strict=True)]
    write(folder / "kolm-rokhlin-own.csv", "target,offset,weight", own)
    following = zip(*next_panel(PANEL, LOG, True), strict=True)
    write(folder / "kolm-rokhlin-next.csv", "offset,weight", following)
