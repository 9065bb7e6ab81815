"""The entry point for `panel serve app.py`."""

from nysapp.ui.app import create

create().servable(title="nysapp")
