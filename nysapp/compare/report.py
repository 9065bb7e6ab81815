"""The comparison as one HTML file, as LaTeX tables and as CSV."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from nysapp import __version__, plot
from nysapp.compare.measure import Tables, measure
from nysapp.compare.suite import (
    DIGITS,
    MOST_UNKNOWNS,
    MOST_UNKNOWNS_IF_QUICK,
    Entry,
    entry_for,
    suite,
)
from nysapp.compute.scheduler import Scheduler
from nysapp.export import folder, report
from nysapp.export.latex import escaped
from nysapp.problems.base import Problem
from nysapp.quadrature.base import Scheme
from nysapp.singularities import LOG
from nysapp.text import brief

HTML, LATEX = "compare.html", "compare.tex"
_CSV = ("summary", "cost", "errors", "problems")
_MISSING = "–"
_COSTS = [heading for each in DIGITS for heading in (f"N, {each} digits", "ms")]
_HEADINGS = ["Scheme", "Order", *_COSTS, "Cond.", "GMRES"]


@dataclass(frozen=True)
class Section:
    """One problem's table."""

    entry: Entry
    caption: str
    rows: dict[Scheme, list[str]]  # order; N and ms for each of DIGITS; condition; steps
    notes: list[str]


def compare(
    schemes: Sequence[Scheme], out: Path, scheduler: Scheduler, quick: bool = False,
    progress: Callable[[int, int], None] | None = None, *,
    problems: Mapping[str, Problem] | None = None,
) -> list[Section]:  # fmt: skip
    """On the `problems` by their names, or else on the fixed set."""
    folder.check_writable(out, [HTML, LATEX, *(f"{name}.csv" for name in _CSV)])
    most = MOST_UNKNOWNS_IF_QUICK if quick else MOST_UNKNOWNS
    entries = [entry_for(*each, most) for each in problems.items()] if problems else suite(quick)
    tables = measure(entries, schemes, most, scheduler, progress)
    sections = [_section(entry, schemes, tables) for entry in entries]
    drawn = [each for each in entries if each.name in {*tables.errors.dropna()["problem"]}]
    pictures = {each.name: report.inline(_figure, each, tables) for each in drawn}
    texts = {f"{name}.csv": _csv(getattr(tables, name)) for name in _CSV}
    texts[LATEX] = latex(sections)
    values = {"sections": sections, "pictures": pictures, "headings": _HEADINGS, "quick": quick}
    texts[HTML] = report.html("compare.html", files=list(texts), fixed=not problems, **values)
    folder.write(out, texts)
    return sections


def _csv(table: pd.DataFrame) -> str:
    """A text may start with a plug-in's words, which a spreadsheet must not take for a formula."""
    for column in {"note", "description"} & set(table):
        texts = table[column].str.replace(r"^\s*(?=[-+=@])", "'", regex=True)
        table = table.assign(**{column: texts})
    return table.to_csv(index=False, lineterminator="\n")


def _section(entry: Entry, schemes: Sequence[Scheme], tables: Tables) -> Section:
    summary, cost, problem = (
        each[each["problem"] == entry.name]
        for each in (tables.summary, tables.cost, tables.problems)
    )
    rows, notes = {}, []
    for scheme, own in zip(schemes, summary.to_dict("records"), strict=True):
        cells = [_cell(own["order"], "{:.1f}".format)]
        if own["note"]:
            notes.append(f"{scheme.label}: {own['note']}")
        for each in cost[cost["scheme"] == scheme.name].to_dict("records"):
            cells += [_cell(each["n"], str), _cell(each["seconds"], lambda t: brief(1000 * t, 2))]
            if each["note"] not in ("", own["note"]):
                notes.append(f"{scheme.label}, {each['digits']} digits: {each['note']}")
        steps = _cell(own["gmres_steps"], str)
        if own["gmres_converged"] is False:
            steps = f">{steps}"
        rows[scheme] = [*cells, _cell(own["condition"], brief), steps]
        if own["n"] != entry.n:
            notes.append(f"{scheme.label}: conditioning at N = {own['n']}")
    (about,) = problem.to_dict("records")
    caption = (
        f"{entry.description}. Errors are against {about['against']}, with N up to "
        f"{about['max_n']}. Condition numbers and GMRES steps are at N = {entry.n}."
    )
    if (singularity := entry.problem.operator.singularity) != LOG:
        caption += f" The built-in rules are designed for {singularity.description}."
    return Section(entry, caption, rows, notes)


def _cell(value: float, text: Callable[[float], str]) -> str:
    return _MISSING if pd.isna(value) else text(value)


def _figure(entry: Entry, tables: Tables) -> Figure:
    errors = tables.errors[tables.errors["problem"] == entry.name]
    errors.attrs["uncertainty"] = tables.problems.set_index("problem")["uncertainty"][entry.name]
    return report.laid_out({"": plot.convergence(errors, slopes=False)}, height=4.6)


def latex(sections: Sequence[Section]) -> str:
    """A table for each problem, to \\input."""
    spans = (rf"\multicolumn{{2}}{{c}}{{{each} digits}}" for each in DIGITS)
    head = [
        " & ".join(["", "", *spans, "", ""]) + r" \\",
        " & ".join(["Scheme", "Order", *["$N$", "ms"] * len(DIGITS), "Cond.", "GMRES"]) + r" \\",
    ]
    lines = [f"% By nysapp {__version__}. It needs \\usepackage{{booktabs}}."]
    for section in sections:
        rows = ([scheme.label, *cells] for scheme, cells in section.rows.items())
        lines += [
            r"\begin{table}[htbp]",
            r"\centering\small",
            rf"\caption{{{escaped(section.caption)}}}\label{{tab:compare-{section.entry.name}}}",
            rf"\begin{{tabular}}{{l{'r' * (3 + 2 * len(DIGITS))}}}",
            r"\toprule",
            *head,
            r"\midrule",
            *(" & ".join(map(escaped, row)) + r" \\" for row in rows),
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table}",
            "",
        ]
    return "\n".join(lines)
