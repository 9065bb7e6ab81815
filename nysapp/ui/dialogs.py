"""Export, Upload and About. Files travel over the page's own connection, so whatever guards the
page guards them too."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import panel as pn

from nysapp import __version__
from nysapp.compute import jobs
from nysapp.compute.job import Job
from nysapp.compute.limits import MB
from nysapp.errors import InputError
from nysapp.export import data, figure, hand_in, rule_file, state_file
from nysapp.export.rule_code import FORMATS
from nysapp.export.script import script
from nysapp.text import brief
from nysapp.ui.address import texts
from nysapp.ui.browser import Browser
from nysapp.ui.markup import Switch, arrange, button, column, mark, piece, styled, text
from nysapp.ui.pane import Pane
from nysapp.ui.scene import Scene
from nysapp.ui.session import Session

_WHOLE = {"system": "Matrix, nodes, weights and density", "state": "The state, to upload again"}
_OF = {"system": ("npz", "mat"), "state": ("json",)}
_FORMATS = {"npz": "NumPy .npz", "mat": "MATLAB .mat"}
_STROKES = "Lines that do not close, and a table's points, can be screens. Choose this first."
_EARLY = "That pane is still being computed: download it when it is done."


def download(what: str, scene: Scene, panes: Mapping[str, Pane]) -> tuple[str, Job[bytes]]:
    """A file's name, and the job that makes it. `what` is a pane's name, "system", "state", "table"
    or "code", a dot, and the format."""
    subject, _, suffix = what.partition(".")
    job: Job[bytes]
    if subject == "table":
        write = rule_file.as_csv if suffix == "csv" else rule_file.as_plugin
        return f"my_rule.{suffix}", Job(write, (scene.rule,), urgent=True, cached=False)
    if subject == "code":  # MATLAB wants a file named as its first function is
        language = next(name for name, each in FORMATS.items() if each == suffix)
        job = Job(rule_file.as_file, (scene.rule, language), 0.5, urgent=True, cached=False)
        return f"my_rule_test.{suffix}", job
    stem = scene.settings.problem
    if "curve" in scene.relevant:
        stem += f"-{scene.settings.curve}"
    if "wavenumber" in scene.relevant:
        stem += f"-w{scene.settings.wavenumber:g}"
    if subject != "advice":  # a pane may show another scheme or N than the scene's
        shown = panes[subject].drawn if subject in panes else None
        scheme = shown.scheme if shown and shown.scheme else scene.scheme
        n = shown.n if shown and shown.n else scene.n
        stem += f"-{scheme}-n{n}"
    if not scene.shows_problem:
        stem = f"workshop-{scene.bench}"
    elif scene.shows_drum:
        stem = f"drum-{scene.settings.curve}-{scene.settings.drum_rim}"
    elif scene.sweep and subject != "system":
        stem = f"{scene.settings.problem}-over-{scene.sweep.key}"
    if subject == "state":
        points = scene.settings.points if "points" in scene.relevant else None
        words = tuple((word, text) for word, text in texts(scene).items() if word != "points")
        job = Job(state_file.write, (words, points))
    elif subject == "system":
        if scene.n > (most := data.LARGEST_MATRIX // scene.problem.operator.unknowns):
            raise InputError(
                f"The matrix for N = {scene.n} is too large to download: lower N to "
                f"{most}, or build it with the script from Show the Python."
            )
        job = Job(data.system_file, (jobs.solution(*scene.case), scene.mode, suffix), 0.3)
    elif not ((pane := panes.get(subject)) and (drawn := pane.for_print())):
        raise InputError(_EARLY)
    elif suffix == "csv":
        subject = pane.view.name
        job = Job(data.table_csv, (data.Table(drawn.data),), 0.3)
    else:
        sheet = pane.sheet(drawn)
        subject = pane.view.name
        job = Job(figure.render, (sheet, suffix), 2)
    return f"{stem}-{subject}.{suffix}", replace(job, urgent=True, cached=False)


class Dialogs:
    """One at a time, built when it opens. Panel's Modal cannot keep the focus inside widgets."""

    on_hand_in: Callable[[bytes], None]

    def __init__(self, session: Session, browser: Browser, page: Any, panes: Mapping) -> None:
        self._session = session
        self._browser = browser
        self._page = page
        self._panes = panes
        self.layout = column("dialogs")
        self._limit = f"{brief(browser.largest_upload / MB, 2)} MB"
        self._asked = list[str]()
        self._files = dict[Job, str]()
        self._opener = ""  # the class of the button that the open dialog came from
        self._pasted = ""  # stays in the Upload dialog until it has been read
        self._sent = False  # whether it is being read
        self._open_strokes = False  # as the Upload dialog was last left
        self._early = ""  # the pane whose download was asked for before it was done
        self._exported: Scene | None = None  # the scene that an open Export dialog is for

    def _open(self, title: str, *content: Any) -> None:
        self._exported = None
        self._error = text("messages wide", role="alert")
        self._opener = title.lower()
        heading = text("title", piece("heading", title)), button("Close", self.close, "", "close")
        dialog = column("dialog", *heading, *content, self._error, role="dialog", aria_label=title)
        arrange(self.layout, dialog)
        mark(self._page, inert=True)
        self._browser.tell(focus=".close")

    def open(self, name: str) -> None:
        """By its button. An error that is on show was not about this dialog."""
        self._session.dismiss()
        {"about": self.about, "export": self.export, "upload": self.upload}[name]()

    def close(self) -> None:
        self._shut()
        self._session.dismiss()

    def _shut(self) -> None:
        self._sent = False
        self._exported = None
        arrange(self.layout)
        mark(self._page, inert=False)
        self._browser.tell(focus=f".{self._opener}")

    def about(self) -> None:
        self._open("About", text("prose wide", piece("about", __version__)))

    def upload(self) -> None:
        largest = self._browser.largest_upload
        look = styled("input wide")
        file = pn.widgets.FileInput(label="File", **look)
        box = pn.widgets.TextAreaInput(
            label="Or paste them", value=self._pasted, max_length=largest + 1, **look
        )

        strokes = Switch(
            options={"Leave out": False, "Read as arcs": True},
            value=self._open_strokes,
            inline=True,
            **styled(
                "switch labelled wide", role="radiogroup", aria_label="Open strokes", title=_STROKES
            ),
        )
        strokes.param.watch(lambda event: setattr(self, "_open_strokes", event.new), "value")

        def send(content: bytes, source: str) -> None:
            if hand_in.is_hand_in(content):
                self._shut()
                return self.on_hand_in(content)
            words = {"upload": content, "source": source, "open_strokes": self._open_strokes}
            return self._session.ask(words)

        def send_file(_: Any) -> None:
            if len(file.value or b"") > largest:
                self.refuse_upload()
            elif file.value:
                self._shut()
                send(file.value, file.filename)

        def send_pasted() -> None:
            """The dialog stays until they are accepted, so that a bad line can be mended."""
            content = self._pasted.encode()
            if len(content) > largest:
                self.refuse_upload()
            else:
                self._sent = True
                send(content, "")

        file.param.watch(send_file, "value")
        box.param.watch(lambda event: setattr(self, "_pasted", event.new), "value_input")
        use = button("Use the pasted points", send_pasted, "")
        about = text("prose wide", piece("upload", self._limit))
        self._open("Upload", about, strokes, file, box, use)

    def refuse_upload(self) -> None:
        remedy = "save fewer points, or fewer digits"
        self._session.complain(f"The file is larger than {self._limit}: {remedy}.")

    def export(self) -> None:
        rows = []
        _, chosen = self._session.editor.outline or (None, 0)
        source = script(self._session.reply.scene, chosen)
        titles = {name: pane.view.title for name, pane in self._panes.items()} | _WHOLE
        scene = self._session.reply.scene
        if scene.shows_drum or not scene.shows_problem:
            del titles["system"]
        for name, title in titles.items():
            rows.append(column("row wide", text("grow", escape(title))))
            for suffix in _OF.get(name, ("csv", "svg", "png")):
                what = f"{name}.{suffix}"
                label = _FORMATS.get(suffix, suffix.upper())
                rows[-1].append(button(label, partial(self.save, what), title, data_download=what))
        rows[-1].append(button("Load one", partial(self.open, "upload"), "Upload a saved state"))
        save = partial(self._browser.tell, file=source, name="nysapp_view.py")
        buttons = button("Copy", None, "", data_copy=source), button("Save as a file", save, "")
        python = column("row wide", text("prose grow", piece("script", source)), *buttons)
        self._open("Export", *rows, python)
        self._exported = self._session.reply.scene

    def save(self, what: str) -> None:
        self._asked.append(what)
        self._session.reply = replace(self._session.reply, errors=())
        self._session.refresh()

    def needs(self, scene: Scene) -> list[Job]:
        """A download that was asked for while a curve was being made is of the view to come."""
        while self._asked:
            what = self._asked.pop()
            try:
                name, job = download(what, scene, self._panes)
                self._files[job] = name
            except InputError as error:
                self._early = what.partition(".")[0] if str(error) == _EARLY else ""
                self._session.reply = replace(self._session.reply, errors=(str(error),))
        return list(self._files)

    def follow(self) -> None:
        """Catch up with the request that has just been answered, and the panes that are drawn."""
        reply = self._session.reply
        if self._sent and not reply.refused:
            self._pasted = ""
            self._shut()
        self._sent = False
        early = self._panes.get(self._early)
        if early and early.complete and reply.errors == (_EARLY,):
            self._session.reply = replace(reply, errors=())
        if self._exported and self._exported.settings != reply.scene.settings:
            self.export()  # it opened while a change was on its way

    def draw(self, outcomes: Mapping[Job, Any], errors: list[str]) -> None:
        if self.layout.objects:
            self._error.object = piece("messages", [("error", each) for each in errors])
        for job in self._files.keys() & outcomes.keys():
            name = self._files.pop(job)
            if isinstance(outcomes[job], bytes):
                self._browser.tell(file=outcomes[job], name=name)
