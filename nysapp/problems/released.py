"""What a subclass leaves unsaid, guessed from the methods that it overrides.

Subclasses have been released that define `exact` and say nothing of `truth`, or `observe` and
nothing of `pointwise`. All such guessing is here. Our own problems declare what they can do.
"""


def overrides(instance: object, member: str, base: type) -> bool:
    """Whether the instance's class has another version of the member than `base` has."""
    return getattr(type(instance), member) is not getattr(base, member)


def predates_observe(kind: type, member: str) -> bool:
    """Whether `observe` was overridden after the member, which then speaks of something else."""
    for ancestor in kind.__mro__:
        if member in vars(ancestor):
            return False
        if "observe" in vars(ancestor):
            return True
    return False
