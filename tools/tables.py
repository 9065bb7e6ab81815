"""Write the stored zeta and Kolm–Rokhlin tables, for the logarithm (about a minute).

    python tools/tables.py [FOLDER]

The panel rules are those of `design_rule`; from that of ten nodes, every node is removed that can
be. Many sets of nodes meet their equations, and rounding decides which is found, so each machine
gives its own.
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


def write_panel_rules(folder, name, order, fewest):
    own = []
    for target in range(order // 2):  # the others are mirror images
        own += [(target, *row) for row in zip(*own_panel(order, LOG, target, fewest), strict=True)]
    write(folder / f"{name}-own.csv", "target,offset,weight", own)
    following = zip(*next_panel(order, LOG, fewest), strict=True)
    write(folder / f"{name}-next.csv", "offset,weight", following)


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else TABLES
    zeta = [(order, weight) for order in (16, 42) for weight in zeta_weights(order, LOG)]
    write(folder / "zeta.csv", "order,weight", zeta)
    write_panel_rules(folder, "kolm-rokhlin", PANEL, fewest=True)
    write_panel_rules(folder, "panel-16", 16, fewest=False)
