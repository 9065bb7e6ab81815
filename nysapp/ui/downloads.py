"""What a visitor asked to download, as a job that makes the file.

Files travel over the page's own websocket, so whatever guards the page guards them too.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from nysapp.compute import jobs
from nysapp.compute.job import Job
from nysapp.errors import InputError, check_name
from nysapp.export import data, figure, state_file
from nysapp.ui.pane import Pane
from nysapp.ui.scene import Scene
from nysapp.ui.words import texts


@dataclass(frozen=True)
class Download:
    name: str
    job: Job[bytes]


def download(what: str, scene: Scene, panes: Mapping[str, Pane]) -> Download:
    """`what` is a pane's name, "system" or "state", a dot, and the format."""
    subject, _, suffix = what.partition(".")
    stem = scene.words["problem"]
    if "curve" in scene.relevant:
        stem += f"-{scene.words['curve']}-w{scene.words['wavenumber']:g}"
    stem += "" if subject == "advice" else f"-{scene.scheme}-n{scene.n}"
    job: Job[bytes]
    if check_name("download", subject, ["state", "system", *panes]) == "state":
        points = scene.words["points"] if "points" in scene.relevant else None
        words = tuple((word, text) for word, text in texts(scene).items() if word != "points")
        job, suffix = Job(state_file.write, (words, points)), "json"
    elif subject == "system":
        check_name("format", suffix, ("npz", "mat"))
        if scene.n > data.LARGEST_MATRIX:
            raise InputError(
                f"The matrix for N = {scene.n} is too large to download: lower N to "
                f"{data.LARGEST_MATRIX}, or build it with the script from Show the Python."
            )
        job = Job(data.system_file, (jobs.solution(*scene.case), scene.mode, suffix), 0.3)
    elif not panes[subject].complete:
        raise InputError("That pane is still being computed: download it when it is done.")
    else:
        pane = panes[subject]
        subject = pane.plot.figure.name
        if check_name("format", suffix, ("csv", "svg", "png")) == "csv":
            job = Job(data.table_csv, (data.Table(pane.notes.data),), 0.3)
        else:
            notes = pane.notes
            label = notes.scale.label if notes.scale else ""
            drawing = replace(
                pane.plot.drawing(), schemes=notes.schemes, key=notes.key, scale=label
            )
            job = Job(figure.render, (drawing, suffix), 0.8)
    return Download(f"{stem}-{subject}.{suffix}", replace(job, urgent=True, cached=False))
