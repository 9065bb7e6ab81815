"""The folder that a report goes to. It is checked before the work, which may be long."""

import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from nysapp.errors import InputError


def write(out: Path, texts: Mapping[str, str]) -> None:
    try:
        for name, text in texts.items():
            (out / name).write_text(text, encoding="utf-8")
    except OSError as error:  # the disk filled, or the folder went, during the run
        raise _refusal(out, error.strerror) from None


def check_writable(out: Path, names: Iterable[str]) -> None:
    try:
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()
    except (FileExistsError, NotADirectoryError):
        raise _refusal(out, "a file stands where a folder must be") from None
    except OSError as error:
        raise _refusal(out, error.strerror) from None
    for path in (out / name for name in names):
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise _refusal(out, f"its {path.name} cannot be replaced")


def _refusal(out: Path, cause: str | None) -> InputError:
    return InputError(
        f"Cannot write the report to {str(out)!r} ({cause or 'unknown cause'}): "
        "choose a folder that you can write to."
    )
