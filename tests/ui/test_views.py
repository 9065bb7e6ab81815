"""Every view can be drawn and exported. The browser tests check what they show."""

import io

import pandas as pd
import pytest

from nysapp.compute.limits import Limits
from nysapp.errors import InputError
from nysapp.ui.downloads import download
from nysapp.ui.pane import Pane
from nysapp.ui.requests import scene_for
from nysapp.ui.views import views_for


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("tab=anatomy scheme=qbx n=48", "target kernel rule matrix pick unknown"),
        ("tab=anatomy problem=sphere unknown=decay mode=3", "kernel matrix unknown"),
        (
            "tab=anatomy problem=model scheme=trapezoid entries=correction unknown=eigenvector",
            "matrix unknown",
        ),
        ("problem=model spectrum=gmres", "solution spectrum detail"),
        ("problem=starfish-torus spectrum=magnitude", "solution spectrum detail"),
        ("problem=point-sources wave=error pattern=db", "solution detail"),
        ("tab=advice problem=model digits=1", "advice"),
    ],
)
def test_a_pane_exports_its_data_and_its_figure(words, names, scheduler):
    texts = {"wavenumber": "3", "n": "40"} | dict(each.split("=") for each in words.split())
    scene = scene_for(texts, Limits(max_n=640))
    for name in names.split():
        pane = Pane()
        pane.ask(views_for(scene)[name], scene)
        with pytest.raises(InputError, match="still being computed"):
            download(f"{name}.csv", scene, {name: pane})
        work = list(pane.needs.values())
        pane.draw(dict(zip(work, scheduler.gather(work), strict=True)))
        table, figure = scheduler.gather(
            download(f"{name}.{kind}", scene, {name: pane}).job for kind in ("csv", "svg")
        )
        assert (
            len(
                pd.read_csv(io.BytesIO(table), low_memory=False)
                .select_dtypes("number")
                .dropna(how="all")
            )
            >= 8
        )
        assert b"<svg" in figure
