"""Bokeh works out and validates a property's default on every read, which is over a third of an
arrival. It offers no setting for that, so in our own server two of its methods remember."""

from typing import Any

from bokeh.core.property.descriptors import PropertyDescriptor

_unstable, _default = PropertyDescriptor.has_unstable_default, PropertyDescriptor._get_default
_kinds: dict[tuple, bool] = {}
_values: dict[tuple, Any] = {}


def _has_unstable_default(self: Any, model: Any) -> bool:
    if (known := _kinds.get(key := (self, type(model)))) is None:
        known = _kinds[key] = _unstable(self, model)
    return known


def _get_default(self: Any, model: Any) -> Any:
    if "__themed_values__" in model.__dict__:
        return _default(self, model)
    if (key := (self, type(model))) in _values:
        return _values[key]
    if self.name in model._unstable_default_values:
        return model._unstable_default_values[self.name]
    value = _default(self, model)
    return value if _has_unstable_default(self, model) else _values.setdefault(key, value)


def remember_defaults() -> None:
    PropertyDescriptor.has_unstable_default = _has_unstable_default
    PropertyDescriptor._get_default = _get_default
