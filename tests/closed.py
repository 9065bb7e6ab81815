"""The named curves that have an inside."""

from nysapp.curves import CURVES

CLOSED_CURVES = {name: make for name, make in CURVES.items() if make().closed}
