"""The class password.

Panel's own login reads a password that names a file as that file, keeps the visitor's link in a
cookie, and shares its cookies with every port of a host. Here the form shows at the link itself,
so that no header has to carry it.
"""

import hmac
import re
import secrets
import unicodedata
import zlib
from typing import Any

from bokeh.server.auth_provider import AuthProvider
from tornado.routing import Matcher
from tornado.web import RequestHandler, create_signed_value, decode_signed_value

from nysapp.errors import InputError
from nysapp.ui.markup import templates

_DAYS = 30


class Password(AuthProvider, Matcher):
    """It is also Tornado's matcher of the requests that get the form."""

    login_url = "/login"

    def __init__(self, password: str, prefix: str) -> None:
        if any(unicodedata.category(each) in ("Cc", "Cs") for each in password):
            raise InputError(
                "The password has a line break, a control character or bytes that are not UTF-8, "
                "which nobody could type: remove them."
            )
        self._password, self._prefix, self._secret = password, prefix, secrets.token_bytes(32)
        super().__init__()

    def get_user(self, handler: RequestHandler) -> str | None:
        return "student" if self.admits(handler.request) else None

    def cookie(self, request: Any) -> str:
        return f"nysapp-{zlib.crc32(f'{request.host}{self._prefix}'.encode()):x}"

    def admits(self, request: Any) -> bool:
        found = request.cookies.get(self.cookie(request))
        return bool(found and decode_signed_value(self._secret, "in", found.value, _DAYS))

    def ticket(self, typed: str) -> bytes | None:
        pair = (unicodedata.normalize("NFC", each).encode() for each in (typed, self._password))
        return create_signed_value(self._secret, "in", "1") if hmac.compare_digest(*pair) else None

    def match(self, request: Any) -> dict | None:
        path = request.path.removeprefix(self._prefix)
        shut = path == "/" and (request.method == "POST" or not self.admits(request))
        return {} if shut or path in ("/login", "/logout") else None


class Login(RequestHandler):
    def initialize(self, password: Password) -> None:
        self._password, self._cookie = password, password.cookie(self.request)

    def get(self, wrong: bool = False) -> None:
        if leaving := self.request.path.endswith("/logout"):
            self.clear_cookie(self._cookie)
        self.set_header("Cache-Control", "no-store")
        self.write(templates.get_template("login.html").render(wrong=wrong, leaving=leaving))

    def post(self) -> None:
        typed = self.request.body_arguments.get("password", [b""])[-1]  # with its spaces
        if not (ticket := self._password.ticket(typed.decode(errors="replace"))):
            return self.get(wrong=True)
        self.set_cookie(self._cookie, ticket, expires_days=_DAYS, httponly=True, samesite="Lax")
        onward = self.get_query_argument("next", "")
        local = onward if re.fullmatch(r"/(?![/\\])[!-~]*", onward) else "./"
        return self.redirect("#" if self.request.path.endswith("/") else local, status=303)
