"""nysapp compare, with a plug-in's rule."""

import base64
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest

import nysapp as ny
from nysapp.cli import main
from nysapp.compare import report
from nysapp.compare.suite import suite

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare")
    flags = ["--plugin", ROOT / "examples/table_rule.py", "--scheme", "my-table,kress", "--quick"]
    command = [sys.executable, "-m", "nysapp", "compare", *flags, "--out", folder]
    run = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    return folder


def test_the_figures(out):
    summary = pd.read_csv(out / "summary.csv", index_col=["problem", "scheme"])
    assert summary["order"]["medium", "my-table"] == pytest.approx(6.5, abs=0.6)
    table_2 = summary.loc["low", "kress"]  # of the paper
    assert (round(table_2["condition"], 2), table_2["gmres_steps"]) == (3.52, 14)
    problems = {each.name: each.problem for each in suite(quick=True)}
    cost = pd.read_csv(out / "cost.csv").query("problem in ('model', 'low')")
    assert len(cost) == 12
    for row in cost.itertuples():
        scheme, n = row.scheme.replace("my-table", "alpert-6"), int(row.n)
        errors = [ny.solve(problems[row.problem], scheme, k).error for k in (n, int(0.9 * n))]
        assert errors[0] <= 1.05 * 10.0**-row.digits < errors[1]


def test_the_report_needs_no_other_file_and_agrees_with_the_latex(out):
    html, latex = ((out / name).read_text() for name in ("compare.html", "compare.tex"))
    assert all(each.startswith(("data:", "#")) for each in re.findall('(?:src|href)="(.*?)"', html))
    assert html.count("<img") == latex.count(r"\begin{table}") == 4
    cells = re.findall("<td>(.*?)</td>", html)
    rows = re.findall(r"(?m)^(?:my-table|Kress) & (.*) \\\\$", latex)
    assert " & ".join(rows).replace("--", "–") == " & ".join(cells)
    assert latex.isascii()


@dataclass(frozen=True)
class Broken(ny.Scheme):
    name = "broken"
    label = r"<b>50%_&\end{table}"

    def local_rules(self, mesh):
        raise ny.InputError("It has no rules.")


def test_a_scheme_that_fails_is_noted_and_its_name_stays_text(tmp_path, scheduler, monkeypatch):
    monkeypatch.setattr(report, "suite", lambda quick: suite(quick)[:1])
    report.compare([Broken(), ny.SCHEMES["qbx"]], tmp_path, scheduler, quick=True)
    html = (tmp_path / "compare.html").read_text()
    assert ("It has no rules." in html, "QBX needs" in html, "<b>50" in html) == (True, True, False)
    assert r"$<$b$>$50\%\_\&\textbackslash{}end\{table\}" in (tmp_path / "compare.tex").read_text()


def test_refusals_come_before_any_work(tmp_path, capsys):
    assert main(["compare", "--scheme", "kres", "--out", str(tmp_path / "new")]) == 2
    assert "Unknown scheme 'kres'" in capsys.readouterr().err
    assert not (tmp_path / "new").exists()


def test_the_docs_list_the_problems():
    text = (ROOT / "docs/workshop.md").read_text(encoding="utf-8")
    assert [each.name for each in suite(quick=False) if each.description not in text] == []


@dataclass(frozen=True)
class Cited(ny.TableRule):
    label = r"[12] $x^$ \bad [/bold]"


@dataclass(frozen=True)
class Formula(ny.TableRule):
    label = "=1+1"

    def refusal(self, kernel):
        return f"{self.label} declines"


def test_labels_stay_text(tmp_path, scheduler, monkeypatch, registry, capsys):
    monkeypatch.setattr(report, "suite", lambda quick: suite(quick)[:1])
    table = ny.SCHEMES["alpert-10"].as_table()
    schemes = [
        ny.register(kind(name, table.nodes, table.weights, table.skip))
        for kind, name in [(Cited, "cited"), (Formula, "formula")]
    ]
    report.compare(schemes, tmp_path, scheduler, quick=True)
    html = (tmp_path / "compare.html").read_text(encoding="utf-8")
    assert f"{Cited.label}</th>" in html
    figure = base64.b64decode(re.search('base64,(.*?)"', html)[1]).decode()
    assert f"<!-- {Cited.label} -->" in figure
    row = r"{[}12{]} \$x\textasciicircum{}\$ \textbackslash{}bad {[}/bold{]} & "
    assert f"\\midrule\n{row}" in (tmp_path / "compare.tex").read_text(encoding="utf-8")
    assert pd.read_csv(tmp_path / "summary.csv")["note"][1] == "'=1+1 declines"
    assert main(["solve", "--problem", "model", "--scheme", "cited", "-n", "40"]) == 0
    assert Cited.label in capsys.readouterr().out


def test_any_registered_problem_with_its_flags(tmp_path, registry, capsys):
    flags = ["--problem", "model", "--singularity", "power", "--alpha", "0.9", "--quick"]
    assert main(["compare", *flags, "--scheme", "alpert-2,helsing", "--out", str(tmp_path)]) == 0
    summary = pd.read_csv(tmp_path / "summary.csv", index_col="scheme")
    assert set(summary["problem"]) == {"model"}
    assert summary["order"]["alpert-2"] == pytest.approx(2 + 1 - 0.9, abs=0.1)
    assert "made for a logarithm" in summary["note"]["helsing"]

    ny.register(ny.Conductor(ny.curves.ellipse()), "my-plate")
    flags = ["--problem", "my-plate,model", "--scheme", "kress", "--quick"]
    assert main(["compare", *flags, "--out", str(tmp_path)]) == 0
    assert list(pd.read_csv(tmp_path / "problems.csv")["problem"]) == ["my-plate", "model"]
    assert main(["compare", "--problem", "modle", "--out", str(tmp_path)]) == 2
    assert "Did you mean model" in capsys.readouterr().err


def test_the_fixed_set_has_every_singularity():
    found = {type(each.problem.operator.singularity) for each in suite(quick=False)}
    assert found == {ny.Log, ny.Power, ny.Cauchy, ny.Hypersingular}
