from bokeh import models
from bokeh.core.property.descriptors import PropertyDescriptor

from nysapp.server.defaults import remember_defaults

KINDS = (models.Plot, models.Scatter, models.Text, models.LogAxis, models.Slider, models.Column)


def defaults():
    values = (kind().properties_with_values(include_undefined=True) for kind in KINDS)
    return [
        {k: type(v) if isinstance(v, models.Model) else v for k, v in e.items()} for e in values
    ]


def test_remembered_defaults_are_bokehs_own_and_no_mutable_one_is_shared(monkeypatch):
    plain = defaults()
    for name in ("has_unstable_default", "_get_default"):  # so that they are put back afterwards
        monkeypatch.setattr(PropertyDescriptor, name, getattr(PropertyDescriptor, name))
    remember_defaults()
    assert defaults() == defaults() == plain
    first, second = models.Plot(), models.Plot()
    first.tags.append("mine")
    first.apply_theme({"min_border": 77})
    assert (first.tags, first.min_border) == (["mine"], 77)
    assert (second.tags, second.min_border) == ([], plain[0]["min_border"])
    assert first.x_range is first.x_range is not second.x_range
