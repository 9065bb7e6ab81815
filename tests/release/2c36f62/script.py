import numpy as np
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
curve = ny.curves.circle(radius=1)
curve = [
    curve,
    curve.moved(3.0 - curve.centre.real, 1.0 - curve.centre.imag),
]
problem = ny.Scattering(curve=curve, wavenumber=2, angle=np.radians(0), material=ny.Hard())
n = 60
solution = ny.solve(problem, rule, n)
spectrum = ny.spectrum(problem, rule, n)
print("error", solution.error)
print("condition", spectrum.condition_number)
print("GMRES steps", spectrum.gmres_iterations)
print("|far field| at 0 and 180 degrees", *abs(solution.far_field([0, np.pi])))

print(ny.convergence(problem, rule, [20, 30, 40, 60, 80, 110, 160, 230, 320]))
