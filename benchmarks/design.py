"""The time to design a rule from nothing, each in a process of its own."""

import subprocess
import sys

CASES = [
    ("kapur-rokhlin", 16, "Log()"),
    ("zeta", 42, "Power(0.5)"),
    ("alpert", 10, "Log()"),
    ("alpert", 16, "Log()"),
    ("alpert", 16, "Power(0.9)"),
    ("alpert", 16, "Power(-0.9)"),
    ("panel", 10, "Power(0.5)"),
    ("panel", 10, "Cauchy()"),
    ("panel", 16, "Log()"),
]
# Beside each stands one dense solve in the same process, as a measure of the machine.
PROGRAM = """
import time
import nysapp as ny
start = time.perf_counter()
ny.design_rule({1}, singularity=ny.{2}, family={0!r}).prepare()
design = time.perf_counter() - start
problem = ny.PointSources(ny.curves.starfish(), 280)
print(design, min(ny.solve(problem, "kress", 1000).seconds for _ in range(5)))
"""

if __name__ == "__main__":
    print("| Family | Order | Singularity | Time | In solves at N = 1000 |\n" + "| --- " * 5 + "|")
    for case in CASES:
        command = [sys.executable, "-c", PROGRAM.format(*case)]
        design, solve = map(float, subprocess.check_output(command, text=True).split())
        cells = [*case[:2], f"`{case[2]}`", f"{design:.2g} s", f"{design / solve:.0f}"]
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
