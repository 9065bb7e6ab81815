"""Where the style sheet, templates and logo are: in the package once installed, else beside it."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
ASSETS = _PACKAGE / "static" if (_PACKAGE / "static").is_dir() else _PACKAGE.parent / "assets"
