"""The entry point for `panel serve app.py`."""

import nysapp as ny

ny.Dashboard().servable()
