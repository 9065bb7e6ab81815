"""A scheme's label is drawn as it is spelt, although Matplotlib reads $…$ as mathematics."""

import io
from html import unescape

import holoviews as hv
import matplotlib
import pandas as pd
import pytest

import nysapp as ny
from nysapp.export import figure
from nysapp.studies import anatomy


def drawn_text(save):
    """Set as mathematics, a text would be drawn one letter at a time."""
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        return unescape(save().decode())


def as_svg(picture):
    file = io.BytesIO()
    hv.render(picture, backend="matplotlib").savefig(file, format="svg")
    return file.getvalue()


@pytest.mark.parametrize("label", [r"[12] $x^$ \bad", "from $5 to $6", r"_a\$b"])
def test_a_label_stays_text_in_a_figure(label):
    errors = ny.plot.convergence(pd.DataFrame({"scheme": label, "n": [10, 20], "error": 0.1}))
    sheet = figure.Sheet(errors, "A title", (5, 30, 1e-9, 1), {})
    assert f">{label}</text>" in drawn_text(lambda: figure.render(sheet, "svg"))
    assert f">{label}</text>" in drawn_text(lambda: as_svg(errors))
    rule = anatomy.rule(ny.ModelEquation(), "alpert-2", 40, 0)
    assert f">{label}</text>" in drawn_text(lambda: as_svg(ny.plot.rule({label: rule})))
