"""The tutorial's code runs, checks itself, and draws the pictures that stand beside it."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def test_the_tutorial(tmp_path, monkeypatch):
    text = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall("(?s)```python(.*?)```", text)), {})
    shown = sorted(re.findall(r"\(tutorial/(.*?)\)", text))
    for folder in (tmp_path, DOCS / "tutorial"):
        assert sorted(each.name for each in folder.iterdir()) == shown
