"""A curve as a subclass: give its points, and nysapp finds its series.

To see it on the page: nysapp serve --plugin examples/own_curve.py
"""

import numpy as np

import nysapp as ny


@ny.register
class Bean(ny.Curve):
    def point(self, t):
        radius = (0.5 + 0.4 * np.cos(t) + 0.1 * np.sin(2 * t)) / (1 + 0.7 * np.cos(t))
        return radius * np.exp(1j * t)


if __name__ == "__main__":
    bean = Bean()
    print(f"{len(bean.frequencies)} terms, and six digits from about N = {bean.resolution.n}")
    assert ny.solve(ny.PointSources(bean, wavenumber=10), "kress", 300).error < 1e-13
