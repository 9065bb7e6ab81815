"""How five languages write the few statements that an exported rule needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import indent

Lines = list[str]


@dataclass(frozen=True, kw_only=True)
class Language:
    """Each text is a template for `str.format`."""

    title: str
    suffix: str
    run: str  # the command
    comment: str
    end: str  # of a statement
    first: int  # index
    entry: str
    power: str
    half: str  # of a whole number
    array: tuple[str, str, str]  # its first line, each number, and its last line
    loop: tuple[str, str]  # from one whole number to another, both included
    function: tuple[str, str]  # of s
    integrate: tuple[str, str]
    callback: str  # a function among the arguments
    handle: str = "{}"  # a function that is passed
    real: str = "{}"
    absolute: str = "abs"
    program: str  # the whole

    def numbers(self, name: str, texts: Sequence[str]) -> Lines:
        first, each, last = self.array
        rows = [each.format(self.real.format(text)) for text in texts]
        rows[-1] = rows[-1].replace(",", "")
        return [first.format(name=name, count=len(texts)), *indented(rows), last]

    def at(self, name: str, index: str) -> str:
        """`index` counts from `first`."""
        return self.entry.format(name, index)

    def let(self, name: str, value: str) -> str:
        return f"{name} = {value}{self.end}"

    def add(self, term: str) -> str:
        return self.let("total", f"total + {term}")

    def repeat(self, index: str, low: object, high: object, *body: str) -> Lines:
        opening, closing = self.loop
        return _block(opening.format(index, low, high), body, closing)

    def for_each(self, count: int, *body: str) -> Lines:
        """With the index j of an array."""
        return self.repeat("j", self.first, self.first + count - 1, *body)

    def define(self, name: str, value: str) -> Lines:
        opening, closing = (each.format(name=name) for each in self.function)
        return _block(opening, [self.let("total", value)], closing)

    def define_integrate(self, functions: Sequence[str], body: Lines) -> Lines:
        opening, closing = self.integrate
        arguments = ", ".join(map(self.callback.format, functions))
        return _block(opening.format(arguments), body, closing)


def indented(lines: Sequence[str]) -> Lines:
    return [indent(line, "    ") for line in lines]


def _block(opening: str, body: Sequence[str], closing: str) -> Lines:
    return [opening, *indented(body), *filter(None, [closing])]


PYTHON = Language(
    title="Python",
    suffix="py",
    run="python my_rule_test.py",
    comment="#",
    end="",
    first=0,
    entry="{}[{}]",
    power="{} ** {}",
    half="{} // 2",
    array=("{name} = [", "{},", "]"),
    loop=("for {} in range({}, {} + 1):", ""),
    function=("def {name}(s):", "    return total\n"),
    integrate=("def integrate({}, n):", "    return total\n"),
    callback="{}",
    program="""{header}

import sys
from math import cos, log, pi, sin, tan

{tables}


{functions}

if __name__ == "__main__":
    coarse = abs({coarse} - {exact})
    fine = abs({fine} - {exact})
    slope = log(coarse / fine) / log(2)
    print(f"errors {{coarse:.3e}} and {{fine:.3e}}, slope {{slope:.2f}}")
    sys.exit(0 if slope >= {least} else 1)
""",
)

C = Language(
    title="C",
    suffix="c",
    run="cc my_rule_test.c -lm && ./a.out",
    comment="//",
    end=";",
    first=0,
    entry="{}[{}]",
    power="pow({}, {})",
    half="{} / 2",
    array=("const double {name}[{count}] = {{", "{},", "};"),
    loop=("for (int {0} = {1}; {0} <= {2}; {0}++) {{", "}"),
    function=("double {name}(double s) {{\n    double total;", "    return total;\n}}"),
    integrate=("double integrate({}, int n) {{\n    double h, total;", "    return total;\n}"),
    callback="double (*{})(double)",
    absolute="fabs",
    program="""{header}

#include <math.h>
#include <stdio.h>

static const double pi = 3.14159265358979323846;

{tables}

{functions}

int main(void) {{
    double coarse = fabs({coarse} - {exact});
    double fine = fabs({fine} - {exact});
    double slope = log(coarse / fine) / log(2);
    printf("errors %.3e and %.3e, slope %.2f\\n", coarse, fine, slope);
    return slope >= {least} ? 0 : 1;
}}
""",
)

# A MATLAB function sees no variable outside it, so there the tables lie inside `integrate`.
MATLAB = Language(
    title="MATLAB",
    suffix="m",
    run="my_rule_test, in MATLAB or Octave",
    comment="%",
    end=";",
    first=1,
    entry="{}({})",
    power="{} ^ {}",
    half="{} / 2",
    array=("{name} = [", "{}", "];"),
    loop=("for {} = {}:{}", "end"),
    function=("function total = {name}(s)", "end"),
    integrate=("function total = integrate({}, n)", "end"),
    callback="{}",
    handle="@{}",
    program="""{header}

function my_rule_test
    coarse = abs({coarse} - {exact});
    fine = abs({fine} - {exact});
    slope = log(coarse / fine) / log(2);
    fprintf('errors %.3e and %.3e, slope %.2f\\n', coarse, fine, slope);
    assert(slope >= {least});
end

{functions}
""",
)

JULIA = Language(
    title="Julia",
    suffix="jl",
    run="julia my_rule_test.jl",
    comment="#",
    end="",
    first=1,
    entry="{}[{}]",
    power="{} ^ {}",
    half="div({}, 2)",
    array=("const {name} = [", "{},", "]"),
    loop=("for {} in {}:{}", "end"),
    function=("function {name}(s)", "    return total\nend"),
    integrate=("function integrate({}, n)", "    return total\nend"),
    callback="{}",
    program="""{header}

{tables}

{functions}

coarse = abs({coarse} - {exact})
fine = abs({fine} - {exact})
slope = log(coarse / fine) / log(2)
println("errors $coarse and $fine, slope $(round(slope, digits=2))")
exit(slope >= {least} ? 0 : 1)
""",
)

FORTRAN = Language(
    title="Fortran",
    suffix="f90",
    run="gfortran my_rule_test.f90 && ./a.out",
    comment="!",
    end="",
    first=1,
    entry="{}({})",
    power="{} ** {}",
    half="{} / 2",
    array=("real(dp), parameter :: {name}({count}) = [ &", "{}, &", "]"),
    loop=("do {} = {}, {}", "end do"),
    function=(
        "real(dp) function {name}(s) result(total)\n    real(dp), intent(in) :: s",
        "end function",
    ),
    integrate=(
        "real(dp) function integrate({0}, n) result(total)\n    real(dp), external :: {0}\n"
        "    integer, intent(in) :: n\n    integer :: j, k\n    real(dp) :: h",
        "end function",
    ),
    callback="{}",
    real="{}_dp",
    program="""{header}

module my_rule
implicit none
integer, parameter :: dp = kind(1d0)
real(dp), parameter :: pi = 3.14159265358979323846264338328_dp

{tables}

contains

{functions}

end module

program my_rule_test
    use my_rule
    implicit none
    real(dp) :: coarse, fine, slope
    coarse = abs({coarse} - {exact})
    fine = abs({fine} - {exact})
    slope = log(coarse / fine) / log(2.0_dp)
    print '(a, es9.3, a, es9.3, a, f0.2)', 'errors ', coarse, ' and ', fine, ', slope ', slope
    if (.not. slope >= {least}) error stop
end program
""",
)

LANGUAGES = {each.title.lower(): each for each in (PYTHON, MATLAB, JULIA, FORTRAN, C)}
