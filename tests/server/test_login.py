"""Which servers accept a login. Each `Password` here is what a newly started server has."""

from http.cookies import SimpleCookie
from types import SimpleNamespace

import pytest
from tornado.web import create_signed_value

from nysapp.compute.store import Storage
from nysapp.errors import InputError
from nysapp.server.login import Password
from nysapp.server.settings import Settings

SECRET = "correct horse battery staple"


def browser(password, ticket):
    request = SimpleNamespace(host="class.example", cookies=SimpleCookie())
    request.cookies[password.cookie(request)] = ticket.decode()
    return request


@pytest.mark.parametrize("secret", [None, SECRET])
def test_a_login_outlasts_a_restart_until_the_password_or_the_secret_changes(secret):
    first = Password("sesame", "", secret)
    request = browser(first, first.ticket("sesame"))
    assert Password("sesame", "", secret).admits(request)
    assert not Password("barley", "", secret).admits(request)
    assert not Password("sesame", "", "another secret entirely").admits(request)


def test_a_logout_ends_the_browsers_earlier_login_too_and_outlasts_a_restart(tmp_path):
    server = Password("sesame", "", None, tmp_path / "logouts")
    earlier = browser(server, server.ticket("sesame"))
    later = browser(server, server.ticket("sesame", earlier))
    server.sign_out(later)
    for each in (server, Password("sesame", "", None, tmp_path / "logouts")):
        assert (each.admits(earlier), each.admits(later)) == (False, False)
    assert server.admits(browser(server, server.ticket("sesame", later)))


def test_a_logins_name_is_never_a_path(tmp_path):
    server = Password("sesame", "", None, tmp_path / "logouts")
    request = browser(server, create_signed_value(server._key, "in", "../mark"))
    server.sign_out(request)
    assert (server.admits(request), list(tmp_path.iterdir())) == (False, [])


def test_the_password_cannot_serve_as_the_secret():
    with pytest.raises(InputError, match="whole class knows"):
        Settings(password=SECRET, storage=Storage(secret=SECRET))
