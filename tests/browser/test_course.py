"""Homework from end to end, and the course as a static site."""

import csv
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from harness import nysapp_server

from nysapp.cli import main

HOMEWORK = Path(__file__).parents[1] / "release" / "homework"


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    lessons = shutil.copytree(HOMEWORK, tmp_path_factory.mktemp("course") / "lessons")
    terms = " + ".join(f"a_{k} x^{k}" for k in range(1, 10))
    step = f"## One\n\n$${terms} + z$$\n\nAnd ${terms} + z$.\n\n```set\n```\n"
    (lessons / "wide.md").write_text(f"# Wide\n\n{step}")
    with nysapp_server("--lessons", lessons) as server:
        yield f"{server.url}?tab=lessons&problem=model&n=40"
        assert "Traceback" not in server.log()


def checked(tab):
    return tab.press("button", "Check").text("#verdict")


def tally(tab):
    return tab.page.locator("li", has_text="Homework").locator(".tally").inner_text()


def test_each_kind_wrongly_and_rightly_and_then_the_marks(url, visit, tmp_path):
    tab = visit(url)
    assert tally(tab) == "0 of 3"
    tab.press("link", "Homework").press("button", "Start the exercise")
    assert checked(tab) == "Choose an answer first."
    assert checked(tab.switch("Your answer", "A")) == "Not yet. It leaves out the spike."
    assert not tab.page.is_visible(".explanation")
    assert checked(tab.switch("Your answer", "B")) == "✓ Right."
    assert "It has" in tab.text(".explanation")
    assert checked(tab.switch("Your answer", "C")).endswith("Your right answer is kept.")

    tab.press("button", "Next step").type("Your name", "Ada <b>L</b>")
    n = int(tab.press("button", "Start the exercise").words["n"])
    assert f"with {n} nodes" in tab.text("#lessons")
    assert tab.type("Your answer", n).text("#verdict").startswith("Not yet. Too low.")
    assert tab.type("Your answer", n * n).text("#verdict") == "✓ Right."

    tab.press("button", "Next step").press("button", "Start the exercise")
    assert checked(tab).startswith("Not yet. You have error =")
    assert checked(tab.choose("Scheme", "Kress")) == "✓ Right."
    assert tab.layout_faults() == []

    tab.page.reload()
    tab.settle().page.get_by_text("✓ Right.").wait_for()
    assert tally(tab.press("link", "← All lessons")) == "✓ 3 of 3"
    with tab.page.expect_download() as saved:
        tab.press("button", "Hand in")
    handed_in = saved.value.path().read_bytes()

    tab.page.evaluate("localStorage.clear()")
    elsewhere = visit(url)
    assert tally(elsewhere) == "0 of 3"
    elsewhere.upload(saved.value.suggested_filename, handed_in)
    assert (tally(elsewhere), elsewhere.value("student")) == ("✓ 3 of 3", "Ada <b>L</b>")
    elsewhere.page.evaluate("localStorage.clear()")

    folder, out = tmp_path / "class", tmp_path / "marks.csv"
    folder.mkdir()
    (folder / "ada.json").write_bytes(handed_in)
    forged = json.loads(handed_in) | {"score": 3}
    forged["answers"]["homework/count"] = {"answer": "1", "right": True}
    (folder / "forged.json").write_text(json.dumps(forged))
    assert main(["grade", str(folder), "--lessons", str(HOMEWORK), "--out", str(out)]) == 0
    rows = csv.DictReader(out.read_text(encoding="utf-8-sig").splitlines())
    assert {row["file"]: row["score"] for row in rows} == {"ada.json": "3", "forged.json": "2"}


def test_a_wide_formula_is_not_cut(url, visit):
    page = visit(f"{url}&lesson=wide").page
    ends = page.locator("#lessons mi", has_text="z").all()
    assert len(ends) == 2
    for end in ends:
        end.scroll_into_view_if_needed()
        box, sidebar = end.bounding_box(), page.locator("#lessons").bounding_box()
        assert box["x"] + box["width"] <= sidebar["x"] + sidebar["width"]


def test_the_published_course_opens_from_a_folder(browser, tmp_path):
    site, live = tmp_path / "my site", "https://example.org/nysapp/"
    only = "homework,core-summary"
    flags = ["--out", str(site), "--lessons", str(HOMEWORK), "--only", only, "--url", live]
    command = [sys.executable, "-m", "nysapp", "publish", *flags]  # Playwright has our event loop
    assert subprocess.run(command, capture_output=True, text=True, check=True).stderr == ""
    page, faults = browser.new_page(), []
    page.on("request", lambda r: r.url.startswith((site.as_uri(), "data:")) or faults.append(r.url))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on("console", lambda message: faults.append(message.text))
    page.goto((site / "index.html").as_uri())
    page.get_by_role("link", name="The core in short").click()
    page.wait_for_url("**/core-summary.html")
    assert "Further reading" in page.inner_text("main")
    page.get_by_role("link", name="Homework →").click()
    page.wait_for_url("**/homework.html")
    widths = page.locator("img").evaluate_all("(all) => all.map((each) => each.naturalWidth)")
    assert len(widths) == 3
    assert min(widths) > 100
    assert "Click" not in page.inner_text("main")

    step = page.locator("#step-2")
    n = int(re.search(r"with (\d+) nodes", step.inner_text())[1])
    assert f"{n * n:,}" not in step.inner_text()
    step.get_by_text("Answer", exact=True).click()
    assert f"All {n * n:,}." in step.inner_text()
    link = step.get_by_role("link").get_attribute("href")
    assert link == f"{live}?tab=lessons&lesson=homework&step=2"

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("details:not([open])").count() == 0
    page.close()
    assert faults == []
