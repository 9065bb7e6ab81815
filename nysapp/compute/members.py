"""Whether a Dask cluster's scheduler and workers have the same nysapp as this process."""

from collections.abc import Callable, Iterable
from typing import Any

from nysapp.errors import InputError
from nysapp.fingerprint import code_fingerprint


class OtherCode(InputError):
    """A member of the cluster would fail our jobs, or answer them from other code."""


def check_members(client: Any, workers: Iterable[str], checked: set[str]) -> set[str]:
    """Ask the members that are not yet `checked`, and return all that now are."""
    scheduler = client.id  # a scheduler that restarts gets a new client
    members = {scheduler, *workers}
    if scheduler not in checked:
        _judge("scheduler", client.run_on_scheduler(_report()))
    if new := members - checked - {scheduler}:
        # A worker that has just gone does not answer, and is asked again if it is still listed.
        answers = client.run(_report(), workers=sorted(new), on_error="ignore")
        for address, answer in answers.items():
            _judge(f"worker at {address}", answer)
        members -= new - answers.keys()
    return members


def _report() -> Callable[[], str | None]:
    """A nested function travels whole, so it runs where nysapp cannot be imported."""

    def report() -> str | None:
        from importlib import import_module, util

        try:
            if util.find_spec("nysapp") is None:
                return None
            return import_module("nysapp.fingerprint").code_fingerprint()
        except Exception:  # an earlier release, or a broken installation
            return ""

    return report


def _judge(member: str, fingerprint: str | None) -> None:
    if fingerprint == code_fingerprint():
        return
    found = "no nysapp" if fingerprint is None else "another version of nysapp"
    raise OtherCode(
        f"The Dask {member} has {found}: install this one on the scheduler and on every worker, "
        "and restart them."
    )
