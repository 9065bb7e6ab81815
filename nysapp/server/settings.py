"""Where and how the page is served."""

import errno
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from nysapp.compute.store import Storage
from nysapp.errors import InputError, check_integer, check_number, quoted


@dataclass(frozen=True)
class Settings:
    address: str = "127.0.0.1"
    port: int = 5006
    prefix: str = ""
    password: str | None = field(default=None, repr=False)
    allow_origins: tuple[str, ...] = ()
    max_message_mb: float = 8
    lessons: Path | None = None
    storage: Storage = field(default_factory=Storage)
    spare_pages: int = 30

    def __post_init__(self) -> None:
        check_integer("The port", self.port, 0, 65535)
        check_integer("The count of spare pages", self.spare_pages, 0, 500)
        check_number("The message limit", self.max_message_mb, 0.05, 100)
        if not all(each.isascii() and (each.isalnum() or each in "/-_") for each in self.prefix):
            raise InputError(
                f"The prefix cannot be {quoted(self.prefix)}: use letters, digits, /, - and _."
            )
        if any(unicodedata.category(each) in ("Cc", "Cs") for each in self.password or ""):
            raise InputError(
                "The password has a line break, a control character or bytes that are not UTF-8, "
                "which nobody could type: remove them."
            )
        if self.password and self.password == self.storage.secret:
            raise InputError(
                "The secret is the password, which the whole class knows: "
                "make another with `openssl rand -hex 32`."
            )

    @property
    def root(self) -> str:
        """The prefix with a slash in front and none behind, or else nothing."""
        return f"/{self.prefix.strip('/')}".rstrip("/")

    @property
    def logouts(self) -> Path | None:
        """The folder in which servers note the logins that have ended, if they share one."""
        return self.storage.folder / "logouts" if self.storage.folder else None

    def url(self, port: int) -> str:
        host = "localhost" if self.address in ("0.0.0.0", "::") else self.address
        if ":" in host:
            host = f"[{host}]"
        return f"http://{host}:{port}{self.root}/"

    def cannot_listen(self, error: OSError) -> InputError:
        remedy = "--port" if error.errno in (errno.EADDRINUSE, errno.EACCES) else "--address"
        return InputError(
            f"Cannot listen on {quoted(self.address)}, port {self.port} "
            f"({error.strerror}): choose another {remedy}."
        )
