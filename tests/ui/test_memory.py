import gc
import weakref

import holoviews as hv
import pytest

import nysapp as ny
from nysapp.ui.views.base import Drawn


@pytest.mark.parametrize("draw", [ny.plot.field, ny.plot.far_field])
def test_a_picture_is_freed_without_a_garbage_collection(draw):
    solution = ny.solve(ny.Scattering(ny.curves.kite(), 3), "kress", 40)
    gc.disable()
    try:
        drawn = Drawn(draw(solution), "", [])
        parts = [weakref.ref(each) for each in (drawn.picture, *drawn.picture)]
        del drawn
        assert [part() for part in parts if part() is not None] == []
    finally:
        gc.enable()


def test_an_untied_picture_still_composes_and_renders():
    solution = ny.solve(ny.PointSources(ny.curves.kite(), 3), "kress", 40)
    picture = Drawn(ny.plot.field(solution), "", []).picture
    figure = hv.render(picture * hv.Points([(0, 0)]), backend="bokeh")
    assert len(figure.renderers) == len(picture) + 1
