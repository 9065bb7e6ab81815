"""HoloViews objects refer to themselves, so only a full garbage collection would free them."""

import holoviews as hv

from nysapp.moved import moved_names

__getattr__ = moved_names(keep_tidy="nysapp.server.memory")


def untie(picture: hv.Overlay) -> None:
    """Cut a finished picture's references to itself, so that it is freed once nobody shows it."""
    for group in picture.children:
        vars(getattr(picture, group))["parent"] = None
    for image in picture.traverse(specs=[hv.Image]):
        image.param.bounds.owner = None
