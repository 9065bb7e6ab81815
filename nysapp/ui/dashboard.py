"""The page: a Param state, Panel widgets bound to it, and pictures of what it describes."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl
from weakref import WeakSet

import numpy as np
import panel as pn
import param

from nysapp.compute import jobs
from nysapp.compute.job import Job
from nysapp.errors import InputError, check_name
from nysapp.parameters import Text
from nysapp.ui.browser import Browser
from nysapp.ui.changes import Reply
from nysapp.ui.controls import in_effect
from nysapp.ui.editor import Request
from nysapp.ui.host import Host, shared_host
from nysapp.ui.markup import column, mark, piece, styled, templates, text
from nysapp.ui.page import Page
from nysapp.ui.session import Session
from nysapp.ui.settings import DECLARATIONS, WORDS
from nysapp.ui.state import State, offer_what_is_registered
from nysapp.ui.views import field
from nysapp.ui.widgets import Typed, Widgets

TITLE = "nysapp: singular quadrature, compared"
_ADDRESSED: WeakSet = WeakSet()  # pages whose address has gone to their first dashboard


class Dashboard(pn.viewable.Viewer):
    """The page, set by the words of its address: Dashboard(curve="kite", wavenumber=5, n=200).

    `state` has a parameter for each word, and `widgets` a widget. A value that the page refuses
    gets its message there, and gives way to the last good one. Served, the address comes on top.
    """

    solution = param.Parameter(doc="The `Solution` on show, once there is one.")
    direction = param.Number(None, doc="Of the far field, in degrees, to mark on the wave.")

    def __init__(self, host: Host | None = None, /, **words: Any) -> None:
        super().__init__()
        offer_what_is_registered()
        self._held: dict[str, Any] | None = None
        self.state = State()
        self._host = host or shared_host()
        self._echoing = False
        self.session = session = Session(self._host.limits, self._accept, self._draw)
        self.widgets = Widgets(self.state, session.ask)
        limit = self._host.largest_upload
        self._browser = Browser(self._on_message, largest_upload=limit, **styled("browser"))
        self.page = page = Page(self._host, session, self.widgets, self._browser)
        self.sidebar = page.controls.extra
        self._followed = False
        self.state.param.watch(
            page.controls.allow,
            ["curve", "corners", "material", "scheme", "beside", "wave", "pattern", "entries"],
        )
        self.state.param.watch(self._on_state, list(WORDS), precedence=1)  # after the widgets hear

        for word in words:
            check_name("setting", word, WORDS)
        session.submit(Request(self._set_up(words), opening=True))
        if session.reply.errors:
            raise InputError(session.reply.errors[0])
        document = pn.state.curdoc
        if document and document.session_context and document not in _ADDRESSED:
            _ADDRESSED.add(document)
            session.start(self._host.scheduler)
            self._browser.address = ""
            self.open_address(pn.state.session_args, words)
        mark(page.copy, hidden=self._browser.address is None)

    def open_address(
        self, arguments: Mapping[str, list[bytes]], below: Mapping[str, Any] | None = None
    ) -> None:
        """Start the page, and its history, at a request's arguments. They override `below`."""
        words = dict(below or {})
        for word, values in arguments.items():
            words[word] = values[-1].decode(errors="replace")
        self.session.submit(Request(self._set_up(words), reset=True, opening=True))

    def _set_up(self, words: Mapping[str, Any]) -> Mapping[str, Any]:
        if words.get("tab") != "lessons" or "lesson" not in words or "problem" in words:
            return words  # and the lessons need not be read yet
        return self._host.course.set_up(words, self.page.desk.progress.name)

    def __panel__(self) -> Any:
        if self._browser.address is None:
            self.session.start(self._host.scheduler)
            self.session.refresh()
        return self.page.root

    def servable(self, title: str | None = TITLE, *rest: Any, **options: Any) -> Any:
        if not ((document := pn.state.curdoc) and document.session_context):
            return self  # there is no server, so nothing is to be solved
        document.template = templates.get_template("page.html").render()
        return super().servable(title, *rest, **options)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        pn.extension(inline=True)
        # Until the output has connected, Panel would lose our changes.
        self._held = self._held if self.session.listening else {}
        return super()._repr_mimebundle_(include, exclude)

    def add_pane(self, title: str, content: Any) -> None:
        """A further pane on the Explore tab, for anything that Panel can show."""
        # A FlexBox keeps its layout apart from ours.
        holder = pn.FlexBox(content, sizing_mode="stretch_width", styles={"flex": "1 0 auto"})
        self.page.added.append(column("pane added", text("title", piece("heading", title)), holder))
        self.session.refresh()

    def _on_state(self, *events: Any) -> None:
        words = {event.name: event.new for event in events}
        if self._held is not None and not self._echoing:
            self._held |= words
        elif not self._echoing:
            self.session.ask(words)

    def _accept(self, reply: Reply) -> list[Job]:
        """Bring the state and the widgets into line with a reply, and name the jobs it needs."""
        self._echoing = True
        try:
            wanted = self.page.needs(reply.scene)
            self.state.param.update(**in_effect(reply.scene))
        finally:
            self._echoing = False
        for word, widget in self.widgets.made.items():
            left_to_mend = isinstance(DECLARATIONS[word], Text) and reply.errors
            if isinstance(widget, Typed) and not left_to_mend:
                widget.echo()
        if "detail" in self.page.panes and not self._followed:
            self._followed = self.page.panes["detail"].plot.param.watch(self._on_pointer, "pointer")
        return wanted

    def _draw(self, outcomes: Mapping[Job, Any]) -> None:
        self.page.draw(outcomes)
        if self.direction is not None:
            self._mark_direction()
        self._browser.follow(self.session)
        solved = outcomes.get(jobs.solution(*self.session.reply.scene.case))
        self.solution = solved if hasattr(solved, "density") else self.solution
        pn.io.push_notebook(self.page.root)

    def _on_pointer(self, event: Any) -> None:
        z = event.new
        polar = self.state.pattern != "db"
        self.direction = None if z is None else round(np.angle(z, True) if polar else z.real) % 360

    @param.depends("direction", watch=True)
    def _mark_direction(self) -> None:
        if (pane := self.page.active.get("solution")) and pane.drawn:
            ray = field.ray(pane.scene, self.direction)
            with pn.io.hold():
                pane.plot.object = pane.drawn.picture if ray is None else pane.drawn.picture * ray
            pn.io.push_notebook(self.page.root)

    def _on_message(self, message: dict[str, Any]) -> None:
        """From assets/browser.js."""
        session = self.session
        page = self.page
        if "asked" in message:
            held = self._held
            self._held = None
            if held:
                self._accept(session.reply)  # back, so that the widgets' changes are sent anew
                session.ask(held)
            session.listen()
            busy = session.busy or any(pane.zooming for pane in page.panes.values())
            self._browser.answer(int(message["asked"]), busy, session)
        elif "go" in message:
            self._go(message)
        elif "escape" in message and page.dialogs.layout.objects:
            page.dialogs.close()
        elif "escape" in message:
            session.dismiss()
            self.state.enlarged = ""
        elif "aside" in message:
            session.submit(Request({"upload": str(message["aside"]).encode()}, aside=True))
        elif "progress" in message:
            page.desk.load(str(message["progress"]))
        elif "dismiss" in message:
            session.dismiss()
        elif "undo" in message:
            session.undo()
        elif "redo" in message:
            session.redo()
        elif "too_large" in message:
            page.dialogs.refuse_upload()
        elif "dropped" in message:
            session.complain("The connection was lost before the upload arrived: send it again.")

    def _go(self, message: dict[str, Any]) -> None:
        """Follow a link, Back or Forward. None of them changes the theme."""
        query = str(message["go"]).removeprefix("?")
        words: dict[str, Any] = dict(parse_qsl(query, keep_blank_values=True))
        kept = message.get("upload")  # by the browser, over a reload
        if kept:
            words["upload"] = str(kept).encode()
        else:
            words.pop("theme", None)
        self._browser.returning = "back" in message
        self.session.submit(Request(self._set_up(words), reset=True, opening=bool(kept)))
