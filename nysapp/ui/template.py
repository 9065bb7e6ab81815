"""assets/page.html as a Panel template."""

from collections.abc import Mapping
from typing import Any

import panel as pn

from nysapp.ui.controls import CONTROLS
from nysapp.ui.guidance import PRESETS
from nysapp.ui.markup import templates
from nysapp.ui.pane import Pane
from nysapp.ui.views import PANES


class PageTemplate(pn.Template):
    """The two overrides halve the work of an arrival, which a class does all at once."""

    def __init__(self, panes: Mapping[str, Pane], view: Mapping[str, Any]) -> None:
        layouts = {f"pane_{name}": pane.layout for name, pane in panes.items()}
        super().__init__(templates.get_template("page.html"), items=layouts)
        variables = {"controls": CONTROLS, "panes": PANES, "presets": PRESETS, "view": view}
        for name, value in variables.items():
            self.add_variable(name, value)

    def server_doc(self, doc: Any = None, *arguments: Any, **options: Any) -> Any:
        doc = doc or pn.state.curdoc
        with doc.models.freeze():  # else Bokeh walks every model again for each pane
            return super().server_doc(doc, *arguments, **options)

    def __repr__(self) -> str:  # Panel asks for this as each pane is added
        return "PageTemplate()"
