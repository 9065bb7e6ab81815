"""The class password.

Panel's own login reads a password that names a file as that file, keeps the visitor's link in a
cookie, and shares its cookies with every port of a host. Here the form shows at the link itself,
so that no header has to carry it.

A cookie holds a login's random name, signed with a key that is made from the password and the
secret alone. So every process and container accepts it, until one of those two changes.
"""

import hashlib
import hmac
import os
import re
import secrets
import unicodedata
import zlib
from pathlib import Path
from typing import Any

from bokeh.server.auth_provider import AuthProvider
from tornado.routing import Matcher
from tornado.web import RequestHandler, create_signed_value, decode_signed_value

from nysapp.server.logouts import DAYS, Logouts
from nysapp.ui.markup import templates

_ROUNDS = 200_000  # a cookie must be no quick test of guesses at the password


class Password(AuthProvider, Matcher):
    """It is also Tornado's matcher of the requests that get the form."""

    login_url = "/login"

    def __init__(
        self, password: str, prefix: str, secret: str | None = None, logouts: Path | None = None
    ) -> None:
        self._password, self._prefix = _as_typed(password), prefix
        salt = b"nysapp login " + os.fsencode(secret or "")
        self._key = hashlib.pbkdf2_hmac("sha256", self._password, salt, _ROUNDS)
        self._logouts = Logouts(logouts)
        super().__init__()

    def get_user(self, handler: RequestHandler) -> str | None:
        return "student" if self.admits(handler.request) else None

    def cookie(self, request: Any) -> str:
        return f"nysapp-{zlib.crc32(f'{request.host}{self._prefix}'.encode()):x}"

    def admits(self, request: Any) -> bool:
        return self._login(request) is not None

    def ticket(self, typed: str, request: Any = None) -> bytes | None:
        """For the right password. A browser that has a login keeps it, so that one logout ends
        all its tabs."""
        if not hmac.compare_digest(_as_typed(typed), self._password):
            return None
        login = self._login(request) if request else None
        return create_signed_value(self._key, "in", login or secrets.token_hex(16))

    def sign_out(self, request: Any) -> None:
        if login := self._login(request):
            self._logouts.add(login)

    def match(self, request: Any) -> dict | None:
        path = request.path.removeprefix(self._prefix)
        shut = path == "/" and (request.method == "POST" or not self.admits(request))
        return {} if shut or path in ("/login", "/logout") else None

    def _login(self, request: Any) -> str | None:
        cookie = request.cookies.get(self.cookie(request))
        signed = cookie and decode_signed_value(self._key, "in", cookie.value, DAYS, min_version=2)
        login = (signed or b"").decode("latin-1")
        # It becomes a file's name, and whoever knows the password may have signed anything.
        if re.fullmatch("[0-9a-f]{32}", login) and login not in self._logouts:
            return login
        return None


def _as_typed(text: str) -> bytes:
    return unicodedata.normalize("NFC", text).encode()


class Login(RequestHandler):
    def initialize(self, password: Password) -> None:
        self._password, self._cookie = password, password.cookie(self.request)

    def get(self, wrong: bool = False) -> None:
        if leaving := self.request.path.endswith("/logout"):
            self._password.sign_out(self.request)
            self.clear_cookie(self._cookie)
        self.set_header("Cache-Control", "no-store")
        self.write(templates.get_template("login.html").render(wrong=wrong, leaving=leaving))

    def post(self) -> None:
        typed = self.request.body_arguments.get("password", [b""])[-1]  # with its spaces
        if not (ticket := self._password.ticket(typed.decode(errors="replace"), self.request)):
            return self.get(wrong=True)
        self.set_cookie(self._cookie, ticket, expires_days=DAYS, httponly=True, samesite="Lax")
        onward = self.get_query_argument("next", "")
        local = onward if re.fullmatch(r"/(?![/\\])[!-~]*", onward) else "./"
        return self.redirect("#" if self.request.path.endswith("/") else local, status=303)
