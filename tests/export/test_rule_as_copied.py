"""A rule as it is copied from a paper or a program."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import nysapp as ny
from nysapp.export import rule_file

FILES = Path(__file__).parent / "files"
PUBLISHED = [name for name in ny.SCHEMES if name.startswith(("alpert", "kapur"))]
ALPERT_6 = ny.SCHEMES["alpert-6"].as_table()


def assert_reads(text, rule):
    found = rule_file.read(text)
    assert found.skip == rule.skip
    assert found.nodes == pytest.approx(rule.nodes, rel=1e-15, abs=0)
    assert found.weights == pytest.approx(rule.weights, rel=1e-15, abs=0)


def spelt(form, space=" ", size=5, minus="−"):
    """Sixteen digits in groups, and a power of ten."""

    def spell(value):
        digits, power = f"{value:.15e}".split("e")
        whole, fraction = digits.split(".")
        groups = space.join(fraction[k : k + size] for k in range(0, 15, size))
        raised = str(int(power)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
        text = form.format(m=f"{whole}.{groups}", e=int(power), raised=raised)
        return text.replace("-", minus)

    return spell


SPELLINGS = {
    "plain": repr,
    "Alpert's": spelt("{m}D{e:+03d}"),
    "loose": spelt("{m} D{e:+03d}", minus="− "),
    "thin threes": spelt("{m} × 10{raised}", "\u2009", 3),
    "PDF": spelt("{m} × 10{e}", ""),
    "bracketed power": spelt("{m}({e:+d})", ""),
    "LaTeX": spelt(r"${m}\times 10^{{{e}}}$", r"\,", minus="-"),
    "siunitx": spelt(r"\num{{{m}e{e}}}", "", minus="-"),
}


def rows(form, between="\n"):
    return lambda x, w: between.join(form.format(k=k + 1, x=x[k], w=w[k]) for k in range(len(x)))


LAYOUTS = {
    "columns": rows("{x} {w}"),
    "weights first": rows("{w}\t{x}"),
    "in turn": rows("{x}\n{w}"),
    "in turn, double spaced": rows("{x}\n\n{w}\n"),
    "numbered in turn": rows("{k}\n{x}\n{w}"),
    "one line": rows("{x} {w}", " "),
    "blocks": lambda x, w: "\n".join([*x, "", *w]),
    "run together": lambda x, w: "\n".join([*x, *w]),
    "headings above": lambda x, w: "NODES\nWEIGHTS\n" + rows("{x}\n{w}")(x, w),
    "headings between": lambda x, w: "\n".join(["Weights w_i", *w, "Nodes x_i", *x]),
    "two rows": lambda x, w: " ".join(x) + "\n" + " ".join(w),
    "named rows": lambda x, w: rf"$x_j$ & {' & '.join(x)} \\ $w_j$ & {' & '.join(w)} \\",
    "tabular": lambda x, w: (
        "\\begin{tabular}{@{}r p{4cm} l@{}}\\toprule\n"
        + rows(r"{k} & {x} & {w} \\[2pt]", " ")(x, w)
        + "\n\\bottomrule\\end{tabular}\n\\caption{A rule of order\n6.}\\label{t:1}"
    ),
    "end of a tabular": lambda x, w: rows(r"{x} & {w} \\")(x, w) + "\n\\hline\n\\end{tabular}",
}
TITLES = ["", "6th-order rule\n", "5 nodes\n", "Table 8.1\nRule for f(x) + g(x) log x, order 6\n"]
CAPTIONS = ["", "\nTable 2: Nodes and weights, good to 1.2345e-10, for order\n6", "\nFrom [3]."]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_and_spelling_gives_every_published_rule(layout):
    for name in PUBLISHED:
        rule = ny.SCHEMES[name].as_table()
        for spell in SPELLINGS.values():
            text = LAYOUTS[layout](list(map(spell, rule.nodes)), list(map(spell, rule.weights)))
            assert_reads(text, rule)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_titles_and_captions_change_nothing(layout):
    table = LAYOUTS[layout](list(map(repr, ALPERT_6.nodes)), list(map(repr, ALPERT_6.weights)))
    for title in TITLES:
        for caption in CAPTIONS:
            assert_reads(title + table + caption, ALPERT_6)


@pytest.mark.parametrize("name", ["rule-two-rows.txt", "rule-in-code.txt"])
def test_files(name):
    assert_reads((FILES / name).read_text(encoding="utf-8"), ALPERT_6)


@pytest.mark.parametrize(
    "program",
    [
        "import numpy as np\nn = 5\nweights = np.array([{w}])\nnodes = np.array([\n{x},\n])",
        "// order 6\nstatic const double xs[5] = {{{x}}};\nstatic const double ws[] = {{{w}}};",
        "real(8) :: x(5) = (/ {x} /)  ! nodes\nreal(8) :: w(5) = (/ &\n {w} /)",
        "      data x/ {x}/\n      data w/ {w}/",
        "ExtraNodes = [{x}]'; ExtraWeights = [{w}]'; NodesToSkip = 3;",
        "u = [{x}]\nv = [{w}]",
        '{{"nodes": [{x}], "weights": [{w}], "skip": 3}}',
    ],
    ids=lambda program: program[:12],
)
def test_lists_in_a_program(program):
    x, w = (", ".join(map(repr, each)) for each in (ALPERT_6.nodes, ALPERT_6.weights))
    assert_reads(program.format(x=x, w=w), ALPERT_6)


def test_entries_set_one_at_a_time_and_our_own_plugin():
    entries = rows("x({k}) = {x}d0; w({k}) = {w}_dp")
    assert_reads(entries(ALPERT_6.nodes, ALPERT_6.weights), ALPERT_6)
    assert_reads(rule_file.as_plugin(ALPERT_6).decode(), ALPERT_6)


def test_a_first_row_that_starts_with_the_order_and_the_skip():
    assert_reads("O a x w\n6 3 " + rows("{x} {w}")(ALPERT_6.nodes, ALPERT_6.weights), ALPERT_6)


TABULAR = r"""\begin{minipage}{0.48\linewidth} \begin{center}
\begin{tabular}{ | c | c | }
\hline
  \multicolumn{2}{|c|}{$6^{th}$-order rule for $\int_{0}^{1}f(x)\, dx$,}   \\
  \multicolumn{2}{|c|}{with $a = 3$}
\\
\hline
    NODES & WEIGHTS  \\
\hline
ROWS
\hline
\end{tabular}
\end{center} \end{minipage}\\
"""


def test_a_misprint_is_caught_by_the_skip_in_the_title():
    body = rows(r"{x} & {w} \\")
    assert_reads(TABULAR.replace("ROWS", body(ALPERT_6.nodes, ALPERT_6.weights)), ALPERT_6)
    misprinted = [*ALPERT_6.weights[:-1], 10 * ALPERT_6.weights[-1]]
    with pytest.raises(ny.InputError, match=r"must sum to 2\.5"):
        rule_file.read(TABULAR.replace("ROWS", body(ALPERT_6.nodes, misprinted)))


@given(st.sampled_from(PUBLISHED), st.integers(0, 100), st.sampled_from(["in turn", "blocks"]))
def test_a_list_that_has_lost_a_number_is_refused(name, place, layout):
    rule = ny.SCHEMES[name].as_table()
    lines = LAYOUTS[layout](list(map(repr, rule.nodes)), list(map(repr, rule.weights))).split()
    lost = lines.pop(place % len(lines))
    if lines != ["0.5"] and not float(lost).is_integer():  # else the rest are weights, and sum well
        with pytest.raises(ny.InputError, match="ambiguous"):
            rule_file.read("\n".join(lines))


@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("1.8\n-1.3", ((1, 2), (1.8, -1.3), 1)),
        ("2nd-order rule\n1 1.9\n2 -1.3", ((1, 2), (1.9, -1.3), 1)),
        ("0.3\n0.5", ((0.3,), (0.5,), 1)),
        ("weights\n1.9\n-1.3", ((1, 2), (1.9, -1.3), 1)),
        ("skip = 1\n0.5 0.4", ((0.5,), (0.4,), 1)),
        ("1:0.5,0.1591549430918953", ((0.5,), (0.1591549430918953,), 1)),
        ("x = [0.2, 1.1]\nw = [0.6, 0.9]", ((0.2, 1.1), (0.6, 0.9), 2)),
    ],
)
def test_a_poor_rule_is_read_where_it_has_one_meaning(text, table):
    rule = rule_file.read(text)
    assert (rule.nodes, rule.weights, rule.skip) == table


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1\n0.5", "ambiguous, as they may be the weights alone, or nodes and weights in turn"),
        ("0.1\n0.2\n0.7\n8.2", "ambiguous"),
        ("0.2 1.1\n0.6 0.9", "first row or the first column"),
        ("x = [0.2, 1.1]\nw = [0.5]", "2 nodes and 1 weight"),
        ("x = [0.2, 1.1]", "no weights"),
        ("w = [1.8, -1.3]\nw = [1.7, -1.2]", "several tables"),
        (2 * TABULAR.replace("ROWS", r"1 & 2.5 \\"), "several tables"),
        ("Order 2\n0.1591 0.5\nOrder 3\n0.0238 0.0879", "Line 3 has words"),
        ("1 1.8\nx -1.3", "line 2"),
        ("1 1.8\nNaN NaN", "line 2"),
        ("1 1.8\ntwo -1.3", "line 2"),
        ("1 x\n2 0.5", "line 1"),
        ("1 1.8\n2 oops", "Line 2.*a title or a damaged row"),
        ("1 1.8oops\n2 1.3", "Line 1.*a title or a damaged row"),
        ("0.2 0.6 2\n1.1 0.9 2", "3 columns"),
        ("1:1,1.8,two,-1.3", "cannot be 'two'"),
        ("0.159", "One number is ambiguous"),
    ],
    ids=lambda text: text[:20],
)
def test_doubt_is_stated(text, words):
    with pytest.raises(ny.InputError, match=words):
        rule_file.read(text)
