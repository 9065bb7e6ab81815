"""Results on disk, which outlast a restart and serve every server that shares the folder.

A result is a pickle, and a pickle can run code. So each entry is signed, together with its key, and
one whose signature fails is a miss and is never opened. That covers damage too.
"""

import hashlib
import hmac
import logging
import os
import re
import secrets
import stat
import sys
import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from nysapp.compute.limits import MB
from nysapp.errors import InputError, check_integer, quoted

log = logging.getLogger(__name__)

_SECRET_FILE, _RESULTS = "secret", "results"
_SHORTEST_SECRET = 16
_SIGNATURE_BYTES = 32
_BLOCK = 4096  # a file takes up whole blocks
_SLACK = 0.1  # the part of the limit that is freed at once, so that the folder is seldom listed
_OUR_FILES = re.compile(r"[0-9a-f]{64}|tmp\w+\.__wz_cache")  # entries, and unfinished ones


@dataclass(frozen=True)
class Storage:
    """Where results are kept. `warmed` is a further folder, filled by `nysapp warm` with no
    secret, which is only read."""

    folder: Path | None = None
    megabytes: int = 2048
    secret: str | None = field(default=None, repr=False)
    warmed: Path | None = None

    def __post_init__(self) -> None:
        check_integer("The size of the cache on disk", self.megabytes, 1, 10**7)
        if self.secret and len(self.secret) < _SHORTEST_SECRET:
            raise InputError(
                f"The secret is under {_SHORTEST_SECRET} characters, and could be guessed: "
                "make one with `openssl rand -hex 32`."
            )

    def open(self) -> "Store | None":
        return Store(self) if self.folder or self.warmed else None


class Store:
    """Bytes by their key's digest. No trouble with the disk is more than a miss."""

    def __init__(self, storage: Storage) -> None:
        self._limit = storage.megabytes * MB
        self._own = _writable(storage.folder, storage.secret) if storage.folder else None
        warmed = _warmed(storage.warmed) if storage.warmed else None
        self._folders = [each for each in (self._own, warmed) if each]
        self._writer = ThreadPoolExecutor(1, "nysapp-store")  # so that no result waits for the disk
        self._room, self._failing = 0.0, False

    def load(self, digest: str) -> bytes | None:
        for folder in self._folders:
            if (found := folder.read(digest)) is not None:
                return found
        return None

    def save(self, digest: str, result: bytes) -> None:
        if self._own:
            self._writer.submit(self._write, self._own, digest, result)

    def close(self) -> None:
        """Once all that was saved is on the disk."""
        self._writer.shutdown()

    def _write(self, folder: "_Folder", digest: str, result: bytes) -> None:
        entry = folder.signed(digest, result)
        size = _on_disk(len(entry) + 4)  # with cachelib's header
        if size > _SLACK * self._limit:
            return
        try:
            if size > self._room:
                folder.prune(int((1 - _SLACK) * self._limit))
                self._room = _SLACK * self._limit
            self._room -= size
            folder.write(digest, entry)
            self._failing = False
        except OSError as error:
            if not self._failing:
                log.warning("Results are not being kept on the disk: %s", error)
            self._failing, self._room = True, 0


class _Verbatim:
    """In place of cachelib's serializer, which would unpickle whatever it finds."""

    def dump(self, value: bytes, file: IO[bytes]) -> None:
        file.write(value)

    def load(self, file: IO[bytes]) -> bytes:
        return file.read()


class _Folder:
    def __init__(self, path: Path, secret: bytes) -> None:
        from cachelib import FileSystemCache

        self._path, self._secret = path, secret
        # cachelib's own bound is on the number of entries, and ours differ ten-thousandfold.
        self._files = FileSystemCache(
            str(path), threshold=0, default_timeout=0, mode=0o644, hash_method=hashlib.sha256
        )
        self._files.serializer = _Verbatim()  # type: ignore[assignment]

    def read(self, digest: str) -> bytes | None:
        file = self._path / hashlib.sha256(digest.encode()).hexdigest()
        # cachelib would keep trying a forbidden file for ten seconds.
        if not (os.path.isfile(file) and os.access(file, os.R_OK)):
            return None
        entry = self._files.get(digest) or b""
        signature, packed = entry[:_SIGNATURE_BYTES], entry[_SIGNATURE_BYTES:]
        if not hmac.compare_digest(signature, self._signature(digest, packed)):
            return None
        with suppress(OSError):
            os.utime(file)  # those used last are pruned last
        return zlib.decompress(packed)

    def signed(self, digest: str, result: bytes) -> bytes:
        packed = zlib.compress(result, 1)
        return self._signature(digest, packed) + packed

    def write(self, digest: str, entry: bytes) -> None:
        self._path.mkdir(exist_ok=True)  # it may have been cleared by hand
        if not self._files.set(digest, entry):
            raise OSError(f"{self._path} cannot be written")

    def prune(self, limit: int) -> None:
        """Keep the entries that were used last. Other processes may be doing the same."""
        entries = []
        for file in self._path.glob("*"):
            with suppress(FileNotFoundError):
                if _OUR_FILES.fullmatch(file.name):
                    status = file.lstat()
                    entries.append((status.st_mtime_ns, _on_disk(status.st_size), file))
        total = 0
        for _, size, file in sorted(entries, reverse=True):
            total += size
            if total > limit:
                file.unlink(missing_ok=True)

    def _signature(self, digest: str, packed: bytes) -> bytes:
        return hmac.digest(self._secret, b"nysapp result " + digest.encode() + packed, "sha256")


def _on_disk(size: int) -> int:
    return -(-size // _BLOCK) * _BLOCK


def _writable(folder: Path, secret: str | None) -> _Folder:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # it will hold visitors' shapes
        (folder / _RESULTS).mkdir(exist_ok=True)
        tempfile.TemporaryFile(dir=folder / _RESULTS).close()
        return _Folder(folder / _RESULTS, os.fsencode(secret) if secret else _own_secret(folder))
    except OSError as error:
        raise InputError(
            f"The cache folder {quoted(str(folder))} cannot be used ({error.strerror}): "
            "give --cache-dir one that this user can write."
        ) from None


def _own_secret(folder: Path) -> bytes:
    """Made once. Others who can write to the folder must be unable to read it or to choose it."""
    path = folder / _SECRET_FILE
    if not os.path.lexists(path):
        with tempfile.NamedTemporaryFile(dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_hex(32).encode())
            draft.flush()
            os.link(draft.name, path)  # whole or not at all, and the first to come wins
    if not _is_private(path.lstat()):
        raise _exposed(path)
    with path.open("rb") as file:
        if not _is_private(os.fstat(file.fileno())):  # it may have been swapped meanwhile
            raise _exposed(path)
        secret = file.read()
    if re.fullmatch(rb"[0-9a-f]{64}", secret):
        return secret
    path.unlink(missing_ok=True)  # it is damaged, and every entry with it
    return _own_secret(folder)


def _is_private(status: os.stat_result) -> bool:
    if sys.platform == "win32":
        return stat.S_ISREG(status.st_mode)
    ours = stat.S_ISREG(status.st_mode) and status.st_uid == os.geteuid()
    return ours and not status.st_mode & 0o077


def _exposed(path: Path) -> InputError:
    return InputError(
        f"The cache's key {quoted(str(path))} is not this user's alone, so its entries could be "
        "forged: delete it, or set NYSAPP_SECRET."
    )


def _warmed(folder: Path) -> _Folder:
    """Its key may be public, as in an image. So it is trusted only if others cannot write there."""
    try:
        for path in (folder, folder / _RESULTS, folder / _SECRET_FILE):
            status = path.stat()
            if sys.platform != "win32" and (
                status.st_uid not in (0, os.geteuid()) or status.st_mode & 0o022
            ):
                raise InputError(
                    f"Other users can write to {quoted(str(path))}, so its results could be "
                    "forged: run `chmod -R go-w` on the warmed folder, as root or its owner."
                )
        return _Folder(folder / _RESULTS, (folder / _SECRET_FILE).read_bytes())
    except OSError as error:
        raise InputError(
            f"The warmed folder {quoted(str(folder))} cannot be read ({error.strerror}): "
            "fill it with `nysapp warm --cache-dir`, with no secret."
        ) from None
