"""A rule from the Workshop. Name this file after --plugin."""

import nysapp as ny

table = [  # nodes and weights, in units of the spacing
    (0.00400488419492657, 0.01671879691147102),
    (0.07745655373336686, 0.163695837144736),
    (0.3972849993523248, 0.4981856569770637),
    (1.075673352915104, 0.8372266245578912),
    (2.003796927111872, 0.9841730844088381),
]
nodes, weights = zip(*table, strict=True)
rule = ny.TableRule('my-rule', nodes, weights, skip=3)
ny.register(rule)
