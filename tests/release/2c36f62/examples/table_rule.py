"""A rule from a table: Alpert's of order 6 (SIAM J. Sci. Comput. 20, 1999).

To see it on the page: nysapp serve --plugin examples/table_rule.py
"""

import nysapp as ny

# In units of the spacing h: the nodes t ± χh, and their weights.
TABLE = [
    (0.00400488419492657, 0.01671879691147102),
    (0.07745655373336686, 0.163695837144736),
    (0.3972849993523248, 0.4981856569770637),
    (1.075673352915104, 0.8372266245578912),
    (2.003796927111872, 0.9841730844088381),
]
nodes, weights = zip(*TABLE, strict=True)
rule = ny.TableRule("my-table", nodes, weights, skip=3)
ny.register(rule)

if __name__ == "__main__":
    problem = ny.Scattering(ny.curves.starfish(), wavenumber=10)
    table = ny.convergence(problem, [rule, "kapur-rokhlin-6"], [80, 160, 320])
    print(table)
    print("Its moments give it order", rule.order)
    assert table["error"][2] < 1e-9
