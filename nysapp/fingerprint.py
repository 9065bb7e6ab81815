"""Digests of nysapp's own files, by which a cache or another machine tells one version's code from
another's. The version number would miss every change between two releases."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).parent


def package_files() -> list[Path]:
    """The modules and the quadrature tables. The page's assets compute nothing."""
    return [*PACKAGE.rglob("*.py"), *PACKAGE.glob("quadrature/tables/*.csv")]


def fingerprint(files: Iterable[Path]) -> str:
    """Of these files of the package: the same wherever it is installed, with either line ending."""
    by_name = {file.relative_to(PACKAGE).as_posix(): file for file in files}
    digest = hashlib.sha256()
    for name, file in sorted(by_name.items()):
        try:
            content = file.read_bytes().replace(b"\r\n", b"\n")
        except FileNotFoundError:  # an editor's lock is a link to nowhere
            continue
        digest.update(f"{name} {len(content)}\n".encode())
        digest.update(content)
    return digest.hexdigest()[:16]


# Taken on import, so that it describes the code in memory even after an upgrade on the disk.
_CODE = fingerprint(package_files())


def code_fingerprint() -> str:
    """Of all the code that this process runs as nysapp. Plug-ins and libraries are no part."""
    return _CODE
