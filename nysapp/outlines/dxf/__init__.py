"""DXF, read by ezdxf: the model space as seen from above, with its blocks in place."""

from nysapp.outlines.dxf.document import BINARY
from nysapp.outlines.dxf.reader import read_dxf

__all__ = ["BINARY", "read_dxf"]
