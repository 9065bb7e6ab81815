"""The wavenumbers at which a wave needs no source: a drum's modes, and an obstacle's resonances.

window    where to look, in cells, and how many roots to expect there
meshes    the scheme and N for a cell
contour   the roots within a circle, and their count
newton    a root to full precision
search    all of that for one cell
listing   the cells' roots as one list
by_scheme the same roots by a given scheme and N
result    what is handed out
"""

from nysapp.studies.modes.listing import drum_modes, resonances
from nysapp.studies.modes.result import Modes

__all__ = ["Modes", "drum_modes", "resonances"]
