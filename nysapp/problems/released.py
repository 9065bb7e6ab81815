"""What a subclass leaves unsaid, guessed from the methods that it overrides.

Subclasses have been released that define `exact` and say nothing of `truth`, or `observe` and
nothing of `pointwise`. All such guessing is here. Our own problems declare what they can do.
"""


def overrides(instance: object, member: str, base: type) -> bool:
    """Whether the instance's class has another version of the member than `base` has."""
    return getattr(type(instance), member) is not getattr(base, member)


def inherits_potential(problem: object) -> bool:
    """Whether its `field` comes from the same class as its `representation` first did. It is then
    that operator's potential, and nothing of a subclass's own."""
    ancestors = type(problem).__mro__
    owner = next(each for each in ancestors if "field" in vars(each))
    origins = [each for each in ancestors if "representation" in vars(each)]
    return bool(origins) and owner is origins[-1]


def predates_observe(kind: type, member: str) -> bool:
    """Whether `observe` was overridden after the member, which then speaks of something else."""
    for ancestor in kind.__mro__:
        if member in vars(ancestor):
            return False
        if "observe" in vars(ancestor):
            return True
    return False
