"""While one obstacle is selected, the controls for the material, a size and a turn are its own."""

from dataclasses import replace
from typing import Any

from nysapp.problems import catalog, each_obstacle
from nysapp.problems.each_obstacle import Own
from nysapp.problems.materials import MATERIALS
from nysapp.ui.draft import Draft, Values
from nysapp.ui.settings import Settings

PLACING = {"obstacle_size": "size", "obstacle_turn": "turn"}


def redirected(current: Settings, asked: Values, is_edit: bool) -> dict[str, Any]:
    """What was asked of the selected obstacle, as a change to `each_obstacle`. A link's material
    is that of all the obstacles, as it has always been."""
    asked = dict(asked)
    settings = current.but(**asked)
    placing = {name: asked.pop(word) for word, name in PLACING.items() if word in asked}
    number = int(settings.selected_obstacle or 1)  # a lone obstacle needs no selecting
    found = each_obstacle.entries(settings.each_obstacle)
    own = earlier = found.get(number, Own())
    if is_edit and settings.selected_obstacle and catalog.takes_materials(settings.problem):
        own = _with_material(own, as_selected(settings.but(**_of_materials(current))), asked)
    own = replace(own, **{name: value for name, value in placing.items() if value is not None})
    if own != earlier:
        asked["each_obstacle"] = each_obstacle.as_text(found | {number: own})
    return asked


def _with_material(own: Own, shown: Settings, asked: dict[str, Any]) -> Own:
    """This takes the material's words out of `asked`."""
    changes = {key: asked.pop(key) for key in _of_materials(shown) if key in asked}
    if not changes:
        return own
    shown = shown.but(**changes)
    word = shown["material"]
    return replace(own, material=word, parameters={w: shown[k] for w, k in _keys(word).items()})


def _keys(material: str) -> dict[str, str]:
    """The key of the control for each of its numbers."""
    words = each_obstacle.parameters_of(material)
    options = catalog.vocabulary().of(MATERIALS[material])
    return {each.parameter.word: each.key for each in options if each.parameter.word in words}


def _of_materials(settings: Settings) -> dict[str, Any]:
    keys = ["material", *(key for name in MATERIALS for key in _keys(name).values())]
    return {key: settings[key] for key in keys}


def hand_over(draft: Draft) -> None:
    """The last obstacle that is left has the usual controls, so its material becomes theirs."""
    own = each_obstacle.entries(draft.settings.each_obstacle)[1]
    shown = as_selected(draft.settings.but(selected_obstacle="1"))
    placed = each_obstacle.as_text({1: Own(size=own.size, turn=own.turn)})
    draft.set(**_of_materials(shown), each_obstacle=placed)


def as_selected(settings: Settings) -> Settings:
    """As the controls show them."""
    number = int(settings.selected_obstacle or 0)
    own = each_obstacle.entries(settings.each_obstacle).get(number, Own())
    settings = settings.but(obstacle_size=own.size, obstacle_turn=own.turn)
    if not (own.material and catalog.takes_materials(settings.problem)):
        return settings
    declared = each_obstacle.parameters_of(own.material)
    numbers = {
        key: own.parameters.get(word, declared[word].first_setting)
        for word, key in _keys(own.material).items()
    }
    return settings.but(material=own.material, **numbers)
