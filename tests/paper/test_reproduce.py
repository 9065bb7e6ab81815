"""One full run, and everything that it writes."""

import base64
import re
from html.parser import HTMLParser
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import nysapp as ny
from nysapp.paper import reproduce
from nysapp.paper.tables import TABLES

DOCS = Path(__file__).parents[2] / "docs" / "paper.md"
STARFISH = ny.curves.starfish()


@pytest.fixture(scope="module")
def run(scheduler, tmp_path_factory):
    out, steps = tmp_path_factory.mktemp("paper"), []
    (out / "notes.txt").write_text("mine")
    (out / "report.html").write_text("an earlier run")
    report = reproduce(out, scheduler, lambda *step: steps.append(step))
    return SimpleNamespace(
        out=out,
        report=report,
        steps=steps,
        html=report.path.read_text(encoding="utf-8"),
        table=lambda name: pd.read_csv(out / name),
    )


def tags(html):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def claim(run, words):
    (found,) = [each for each in run.report.claims if words in each.claim]
    return found


def test_writes_its_files_and_keeps_the_others(run):
    names = {path.name for path in run.out.iterdir()}
    assert names == {"report.html", "claims.md", "notes.txt", *TABLES}
    assert run.report.path == run.out / "report.html"
    assert run.html.lstrip().startswith("<!doctype html>")
    assert (run.out / "notes.txt").read_text() == "mine"
    for name in TABLES:
        assert f"<code>{name}</code>" in run.html
        assert np.isfinite(run.table(name).select_dtypes("number")).all(axis=None)


def test_progress_rises_to_one_total(run):
    done, totals = zip(*run.steps, strict=True)
    assert list(done) == sorted(done)
    assert set(totals) == {done[-1]}
    assert len(set(done)) > 10


def test_report_needs_no_other_file(run):
    found = tags(run.html)
    anchors = {f"#{attributes.get('id')}" for _, attributes in found}
    assert not {"script", "iframe", "object", "embed"} & {tag for tag, _ in found}
    assert not re.search(r"url\(|@import", run.html)
    for _, attributes in found:
        target = attributes.get("src") or attributes.get("href") or "data:"
        assert target.startswith("data:") or target in anchors


def test_figures_are_whole_and_described(run):
    images = [attributes for tag, attributes in tags(run.html) if tag == "img"]
    numbers = [re.match(r"Figure (.+?):", image["alt"])[1] for image in images]
    assert numbers == ["1", "2", "3", "4a", "4b", "4c", "5a", "5b, c", "6", "7a", "7b"]
    assert len({image["src"] for image in images}) == len(images)
    for image in images:
        svg = ElementTree.fromstring(base64.b64decode(image["src"].partition(",")[2]))
        links = [v for each in svg.iter() for k, v in each.attrib.items() if k.endswith("href")]
        assert links
        assert all(link.startswith(("#", "data:")) for link in links)


@pytest.mark.parametrize(
    ("name", "problem", "scheme", "n"),
    [
        ("figure-3-model.csv", ny.ModelEquation(), "modified-gauss", 160),
        ("figure-4a-helmholtz-2.8.csv", ny.PointSources(STARFISH, 2.8), "kapur-rokhlin-6", 160),
        ("figure-4b-helmholtz-28.csv", ny.PointSources(STARFISH, 28), "alpert-6", 110),
        ("figure-4c-helmholtz-280.csv", ny.PointSources(STARFISH, 280), "kress", 700),
        ("figure-7a-sphere.csv", ny.Axisymmetric("sphere"), "alpert-10", 60),
        ("figure-7b-torus.csv", ny.Axisymmetric("starfish-torus"), "alpert-2", 80),
    ],
)
def test_errors_are_the_librarys(run, name, problem, scheme, n):
    errors = run.table(name).set_index(["scheme", "n"])["error"]
    assert errors[scheme, n] == pytest.approx(ny.solve(problem, scheme, n).error, rel=1e-5)
    assert len(errors.index.unique("scheme")) == 8 + problem.operator.has_split


def test_spectra_are_the_librarys(run):
    scheme = "kapur-rokhlin-6"
    spectrum = ny.spectrum(ny.PointSources(STARFISH, 2.8), scheme, 640)
    row = run.table("table-2-gmres.csv").set_index("scheme").loc[scheme]
    assert row["condition"] == pytest.approx(spectrum.condition_number)
    assert row["steps"] == spectrum.gmres_iterations
    values = run.table("figure-5-eigenvalues.csv").query("scheme == @scheme")
    assert np.allclose(np.hypot(values["real"], values["imag"]), np.abs(spectrum.eigenvalues))


def test_nodes_lie_on_the_starfish(run):
    parts = dict(list(run.table("figure-1-nodes.csv").groupby("part")))
    for part in ("equispaced node", "panel node"):
        z = (parts[part]["x"] + 1j * parts[part]["y"]).to_numpy()
        assert len(z) == 90
        assert np.allclose(np.abs(z), 9 / 20 - np.cos(5 * np.angle(z)) / 9)


def test_the_drawn_alpert_rule_integrates_a_logarithm(run):
    rule = run.table("figure-2-alpert-rule.csv").query("part != 'dropped'")
    assert rule["part"].value_counts().to_dict() == {"correction": 20, "kept": 8}
    assert rule["weight"] @ np.log(rule["x"]) == pytest.approx(-1, abs=1e-10)


def test_table_1_follows_the_registry(run):
    table = run.table("table-1-schemes.csv").set_index("scheme")
    assert list(table.index) == list(ny.SCHEMES)
    tested = table[table["in_paper"]]
    assert list(tested.query("nodes == 'panels'").index) == ["modified-gauss"]
    assert list(tested.query("needs_split or not fmm_compatible").index) == ["kress"]


def test_subtraction_brings_back_the_papers_floor(run):
    rows = run.table("control-offsets.csv").query("scheme == 'alpert-16' and wavenumber < 100")
    assert len(rows) == 2
    assert (rows["error_with_offsets"] < 3e-14).all()
    assert rows["error_by_subtraction"].between(1e-13, 1e-10).all()


@pytest.mark.parametrize(
    "words",
    [
        "Condition number",
        "GMRES steps",
        "Order of convergence",
        "Eigenvalues −π log 2",
        "Kress is within a digit of its floor",
        "on the sphere at N = 100",
        "eigenvectors alternate",
    ],
)
def test_key_claims_agree(run, words):
    assert {each.agrees for each in run.report.claims if words in each.claim} == {True}


@pytest.mark.parametrize(
    ("words", "paper", "measured"),
    [
        ("periodic schemes on the sphere", "3", "2.0"),
        ("last two weights of Alpert 6", "8.372, 9.842", "0.8372, 0.9842"),
        ("nodes on the next panel", "24", "23"),
        ("evaluations per node, modified Gaussian", "20 to 30", "65"),
    ],
)
def test_known_differences_are_reported_with_a_reason(run, words, paper, measured):
    found = claim(run, words)
    assert (found.paper, found.measured, found.agrees) == (paper, measured, False)
    assert found.note


def test_a_floor_below_the_papers_is_a_difference(run):
    assert not claim(run, "Kress's floor beats").agrees


def test_every_claim_is_in_the_csv_and_the_report(run):
    claims = run.report.claims
    table = pd.read_csv(run.out / "claims.csv", dtype=str, keep_default_na=False)
    assert table.to_dict("records") == [vars(c) | {"agrees": str(c.agrees)} for c in claims]
    assert all(type(each.agrees) is bool for each in claims)
    assert not any(re.search("nan|inf", each.measured) for each in claims)
    shown = re.findall(r'<td class="verdict (\w+)"', run.html)
    assert shown == [each.verdict for each in claims]


def test_the_docs_list_the_same_claims(run):
    """If this fails, paste claims.md over the table. Measured values vary with the machine."""

    def stated(path):
        lines = path.read_text(encoding="utf-8").splitlines()
        return [line.split(" | ")[:3] for line in lines if re.match(r"\| §[\d.]+ \|", line)]

    assert stated(DOCS) == stated(run.out / "claims.md")
