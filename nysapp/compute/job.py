"""A job is a pure function with frozen arguments, so it is its own cache key."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

T = TypeVar("T", covariant=True)
QUICK_SECONDS = 1.0


class Stage(NamedTuple):
    """A job's place in a longer piece of work."""

    work: str
    done: int
    total: int


@dataclass(frozen=True)
class Job(Generic[T]):
    """function(*arguments). An argument that is itself a job stands for that job's result."""

    function: Callable[..., T]
    arguments: tuple[Hashable, ...]
    cost: float = field(default=0.0, compare=False)  # rough seconds on one core; sets the order
    urgent: bool = field(default=False, compare=False)  # the visitor is looking at its place
    cached: bool = field(default=True, compare=False)
    stage: Stage | None = field(default=None, compare=False)

    @property
    def inputs(self) -> list["Job[Any]"]:
        return [argument for argument in self.arguments if isinstance(argument, Job)]

    @property
    def quick(self) -> bool:
        return self.cost < QUICK_SECONDS

    @property
    def rank(self) -> tuple[bool, bool, float]:
        return not self.quick, not self.urgent, self.cost

    def __hash__(self) -> int:
        return self._hash

    def __getstate__(self) -> dict[str, Any]:
        """Without the hash, which is another in another process."""
        return {name: value for name, value in vars(self).items() if name != "_hash"}

    @cached_property
    def _hash(self) -> int:
        return hash((self.function, self.arguments))


class JobError(Exception):
    """A job gave no result. The message is fit to show to the visitor who asked."""


class ClusterAway(JobError):
    def __init__(self) -> None:
        super().__init__(
            "The cluster that does the computing is away. Views that it has done before still "
            "work, and this one follows when it is back."
        )

    def __reduce__(self) -> tuple[type["ClusterAway"], tuple[()]]:
        return ClusterAway, ()
