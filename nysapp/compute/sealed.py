"""Calls and results as bytes, for whatever passes them on or keeps them without opening them."""

import io
import pickle
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import cloudpickle

from nysapp.compute.job import Job
from nysapp.compute.keys import Key
from nysapp.errors import InputError
from nysapp.fingerprint import code_fingerprint


@dataclass(frozen=True)
class SealedCall:
    digest: str
    code: str  # the fingerprint of the nysapp that the digest stands for
    call: bytes = field(compare=False, repr=False)


def seal(key: Key, function: Callable[..., Any], arguments: tuple) -> SealedCall:
    call = cloudpickle.dumps((function, arguments, key.anchors))
    return SealedCall(key.digest, code_fingerprint(), call)


def emptied(job: Job) -> Job:
    """An equal job, without the bytes of a sealed call, which a cache's key must not hold on to."""
    if job.function is not run_sealed:
        return job
    (sealed,) = job.arguments
    assert isinstance(sealed, SealedCall)
    return replace(job, arguments=(replace(sealed, call=b""),))


def run_sealed(sealed: SealedCall) -> bytes:
    """In a worker. One that started after an upgrade must not answer for the earlier code."""
    if sealed.code != code_fingerprint():
        raise InputError("nysapp's files have changed since the server started: restart it.")
    function, arguments, anchors = cloudpickle.loads(sealed.call)
    result, file = function(*arguments), io.BytesIO()
    pickler = _AnchoringPickler(file, anchors) if anchors else cloudpickle.Pickler(file)
    pickler.dump(result)
    return file.getvalue()


def unseal(key: Key, result: bytes) -> Any:
    """Only for bytes from our own workers, or whose signature has been checked."""
    return _AnchoredUnpickler(io.BytesIO(result), key.anchors).load()


class _AnchoringPickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO, anchors: tuple) -> None:
        super().__init__(file)
        self._places = {id(anchor): place for place, anchor in enumerate(anchors)}

    def persistent_id(self, value: Any) -> int | None:
        return self._places.get(id(value))


class _AnchoredUnpickler(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, anchors: tuple) -> None:
        super().__init__(file)
        self._anchors = anchors

    def persistent_load(self, place: int) -> Any:
        return self._anchors[place]
