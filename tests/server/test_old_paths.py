import subprocess
import sys

OLD_IMPORTS = """
import sys
import nysapp
assert "panel" not in sys.modules

import nysapp.ui.defaults
from nysapp.ui import server
from nysapp.ui.handlers import Health, SameOriginSocket, ignore_closed_sockets
from nysapp.ui.login import Login, Password
from nysapp.ui.memory import keep_tidy, untie

assert server.serve is nysapp.server.site.serve
assert server.Settings("0.0.0.0", 80, "lab", "sesame", (), 8, None).port == 80
assert Password("sesame", "").ticket("sesame")
nysapp.ui.defaults.remember_defaults()
"""


def test_what_served_the_page_is_still_found_in_ui():
    subprocess.run([sys.executable, "-c", OLD_IMPORTS], check=True)
