"""`nysapp warm --cache-dir`, and then a server that has never computed anything."""

import asyncio
from urllib.parse import urlencode

from harness import nysapp_server
from socket_client import SocketVisitor, run

from nysapp.cli import main
from nysapp.server import warming
from nysapp.ui.dashboard import Dashboard
from nysapp.ui.guidance import PRESETS, SIGHTS
from nysapp.ui.host import Host

LESSON = """# Ours

## A kite

How many digits?

```set
curve=kite wavenumber=3 scheme=kress n=64 compare=
```

The error is {{error < 1e-3}}.
"""
STEP = {"tab": "lessons", "lesson": "ours", "step": "1", "answer": "shown"}
SETTINGS = {"curve": "kite", "wavenumber": "3", "scheme": "kress", "n": "64", "compare": ""}


def test_every_preset_and_every_step_is_listed_and_opens_from_its_link(scheduler):
    host = Host(scheduler)
    course = host.course
    listed = list(warming.addresses(course))
    for words in listed:
        session = Dashboard(host).session  # which solves nothing, since it is not started
        session.ask(words, reset=True)
        assert session.reply.errors == (), words
    queries = {urlencode(words, safe=",") for words in listed}
    assert {preset.query for preset in (*PRESETS, *SIGHTS)} <= queries
    steps = sum(len(lesson.steps) for lesson in course.lessons.values())
    assert len({(each["lesson"], each["step"]) for each in listed if "step" in each}) == steps > 0


def test_after_a_restart_a_warmed_step_needs_no_solve(tmp_path, monkeypatch, capsys):
    (tmp_path / "ours.md").write_text(LESSON)
    flags = ["--cache-dir", str(tmp_path / "cache"), "--lessons", str(tmp_path), "--workers", "1"]
    every = warming.addresses

    def few(course):
        """The first view, which a server opens by itself, and the instructor's lesson."""
        first, *rest = every(course)
        return [first, *(words for words in rest if words.get("lesson") == "ours")]

    monkeypatch.setattr(warming, "addresses", few)
    assert main(["warm", *flags]) == 0
    (report,) = capsys.readouterr().out.splitlines()  # a second line would tell of failures
    assert report.startswith("2 views are ready")

    async def visit():
        visitor = await SocketVisitor.arrive(server.url, urlencode(SETTINGS | STEP))
        assert "digits, error" in visitor.text("summary")
        assert "…" not in visitor.text("summary")
        assert await asyncio.to_thread(server.computed) == 0
        await visitor.go(urlencode(SETTINGS | {"n": 66}))
        assert await asyncio.to_thread(server.computed) > 0
        visitor.leave()

    with nysapp_server(*flags) as server:
        run(visit())
