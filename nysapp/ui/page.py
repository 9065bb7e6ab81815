"""What is where: the top bar, the sidebar, the read-outs and messages, and the panes."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from nysapp.compute.job import Job
from nysapp.ui import guidance, readouts
from nysapp.ui.browser import Browser
from nysapp.ui.controls import Controls
from nysapp.ui.dialogs import Dialogs
from nysapp.ui.drawing import Drawing
from nysapp.ui.host import Host
from nysapp.ui.lessons.desk import Desk
from nysapp.ui.lessons.sidebar import Lessons
from nysapp.ui.markup import arrange, button, column, mark, piece, text
from nysapp.ui.pane import Pane, sort_out
from nysapp.ui.scene import Scene
from nysapp.ui.session import Session
from nysapp.ui.undo import UndoButtons
from nysapp.ui.views import views_for
from nysapp.ui.widgets import Widgets


class Page:
    def __init__(self, host: Host, session: Session, widgets: Widgets, browser: Browser) -> None:
        self._host = host
        self._session = session
        self._widgets = widgets
        self.panes: dict[str, Pane] = {}  # each is built when its tab is first opened
        self.active: dict[str, Pane] = {}
        self.added: list[Any] = []
        self._lessons: Lessons | None = None
        self._undo: UndoButtons | None = None  # built for the first edit
        self._page = column("page")
        self._main = column("main", role="main")
        self.dialogs = dialogs = Dialogs(session, browser, self._page, self.active)
        self.desk = Desk(session, browser, partial(dialogs.open, "upload"))
        dialogs.on_hand_in = self.desk.restore
        self.drawing = Drawing(session)
        self.controls = Controls(widgets, session.ask, dialogs)
        self.copy = button("Copy link", None, "The address holds this whole view", data_copy="")
        presets = piece("presets", guidance.PRESETS, "The paper's experiments", "Paper:")
        export = partial(dialogs.open, "export")
        about = partial(dialogs.open, "about")
        top = [
            text("brand", piece("brand")),
            widgets["tab"],
            text("presets", presets),
            button("Dark theme", self._switch_theme, "Switch between light and dark", "shade"),
            self.copy,
            button("Export", export, "Data, figures, the matrix or a script", "export"),
            button("About", about, "The paper, the version and the tabs", "about"),
        ]
        fold = button("Controls", self._unfold, "Show or hide the controls", "fold")
        self._reading = column("lessons", id="lessons", role="region", aria_label="Lessons")
        self._page.objects = [column("top", *top, role="banner"), fold, self._reading]
        self._page.extend([self.controls.layout, self._main])
        self._summary = text("summary", id="summary")
        self._messages = text("messages", id="messages", role="alert")
        self._working = text("working", id="working")
        self._try = button("", lambda: session.ask(self._next), "One thing to try", "suggestion")
        self.root = column("root", self._page, dialogs.layout, browser)
        self.root.sizing_mode = "stretch_width"  # which a layout round it then takes on

    def needs(self, scene: Scene) -> list[Job]:
        self.active.clear()
        wanted = list(readouts.needs(scene).values())
        for name, view in views_for(scene).items():
            pane = self.panes.get(name) or Pane(name, self._session, self._widgets)
            self.active[name] = self.panes[name] = pane
            wanted += pane.ask(view, scene).values()
        self._session.pane_jobs = [set(pane.needs.values()) for pane in self.active.values()]
        only = None
        if scene.settings.tab == "lessons":
            course = self._host.course
            self._lessons = self._lessons or Lessons(
                course, self._session, self._reading, self.desk
            )
            wanted += self._lessons.needs(scene)
            only = self._lessons.controls
        self.controls.show(scene, only, self._session.editor.outline)
        return wanted + self.dialogs.needs(scene)

    def draw(self, outcomes: Mapping[Job, Any]) -> None:
        scene = self._session.reply.scene
        waiting = self._session.waiting
        tab = scene.settings.tab
        # Before a lesson's first answer, the panes are still about something else.
        unrelated = tab == "lessons" and self._lessons is not None and self._lessons.at_start
        mark(self._main, data_waiting=waiting or unrelated)
        self._working.object = piece("working", self._session.stage)
        if waiting and self._main.objects:  # what shows stays, dimmed
            return
        for pane in self.active.values():
            pane.draw(outcomes)
        if "solution" in self.active:
            self.drawing.show(scene, self.active["solution"])
        if not waiting:
            self.dialogs.follow()
        reply = self._session.reply
        _, failures = sort_out({job: job for job in outcomes}, outcomes)
        figures, warnings = readouts.draw(scene, sort_out(readouts.needs(scene), outcomes)[0])
        outline = guidance.outline(scene) if tab in ("lessons", "workshop") else ""
        self._summary.object = piece("summary", guidance.statement(scene), figures, outline)
        errors = list(dict.fromkeys((*reply.errors, *failures.values())))
        self._messages.object = guidance.messages(reply, errors, warnings)
        self.dialogs.draw(outcomes, errors)
        advice, self._next = guidance.suggestion(scene, bool(warnings))
        self._try.label = f"Try {advice} →"
        mark(self._try, hidden=tab != "explore")
        if self._lessons and tab == "lessons":
            self._lessons.draw(scene, outcomes)
        if self._session.editor.history.past:
            self._undo = self._undo or UndoButtons(self._session)
        if self._undo:
            self._undo.draw()
        self._arrange(scene)

    def _arrange(self, scene: Scene) -> None:
        """A pane that has been built stays in the page, hidden, so that its tab reopens at once."""
        alone = {scene.settings.enlarged} & self.active.keys()
        shown = alone or self.active
        for name, pane in self.panes.items():
            mark(pane.layout, hidden=name not in shown, data_enlarged=name in alone)
        added = bool(self.added) and scene.panes == "explore" and not alone
        for each in self.added:
            mark(each, hidden=not added)
        panes = (pane.layout for pane in self.panes.values())
        children = [self._summary, self._try, self._messages, self._working, *panes, *self.added]
        if self._undo:  # last, or the browser would take the panes out, and end a drag in one
            children.append(self._undo.layout)
        arrange(self._main, *children)
        kind = "corner" if scene.shows_corner else scene.panes
        if scene.panes == "sweep":  # where the number of panes varies
            kind = " ".join(self.active)
        mark(self._main, data_panes=kind, data_bench=scene.bench or False, data_added=added)
        mark(self._page, data_tab=scene.settings.tab)
        mark(self.root, data_theme=scene.theme)

    def _switch_theme(self) -> None:
        self._session.ask(lambda scene: {"theme": "light" if scene.theme == "dark" else "dark"})

    def _unfold(self) -> None:
        mark(self._page, data_unfolded="data-unfolded" not in self._page.html_attributes)
